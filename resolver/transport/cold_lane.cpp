#include "resolver/transport/cold_lane.h"

namespace trihop::resolver {

struct ColdLane::ControlSide {
  explicit ControlSide(dht::Clock& clock) : tasks(clock) {}

  dht::Scope tasks;
};

class ColdLane::TransferSink final : public ReplySink {
 public:
  TransferSink(ColdLane& lane, const Callbacks& callbacks) : lane_(lane), callbacks_(callbacks) {}

  dht::Task<bool> send(wire::Bytes message) override {
    const auto resumed = std::make_shared<dht::Future<bool>>(lane_.control_);
    pass_on(std::move(message), resumed);
    co_return co_await resumed->get();
  }

 private:
  void pass_on(wire::Bytes message, const std::weak_ptr<dht::Future<bool>>& resumed) {
    const Resume resume = [&control = lane_.control_, resumed](bool client_is_there) {
      control.post([resumed, client_is_there] {
        if (const auto future = resumed.lock()) {
          future->set(client_is_there);
        }
      });
    };
    lane_.query_loop_.post([deliver = callbacks_.on_transfer_message, message = std::move(message), resume]() mutable {
      deliver(std::move(message), resume);
    });
  }

  ColdLane& lane_;
  const Callbacks& callbacks_;
};

ColdLane::ColdLane(dht::EventLoop& query_loop, dht::EventLoop& control, Responder& responder)
    : query_loop_(query_loop),
      control_(control),
      responder_(responder),
      control_side_(std::make_shared<ControlSide>(control)) {}

void ColdLane::submit(DnsRequest request, Callbacks callbacks) {
  ++requests_;
  request_bytes_ += request.packet.size();
  control_.post([this, weak_side = std::weak_ptr(control_side_), request = std::move(request),
                 callbacks = std::move(callbacks)]() mutable {
    if (const auto side = weak_side.lock()) {
      side->tasks.spawn(respond(std::move(request), std::move(callbacks)));
    }
  });
}

dht::Task<> ColdLane::respond(DnsRequest request, Callbacks callbacks) {
  const size_t request_size = request.packet.size();
  TransferSink sink(*this, callbacks);
  ReplySink* const sink_if_wanted = callbacks.on_transfer_message ? &sink : nullptr;
  wire::Bytes response = co_await responder_.respond(std::move(request), sink_if_wanted);
  query_loop_.post(
      [this, request_size, deliver = std::move(callbacks.on_response), response = std::move(response)]() mutable {
        --requests_;
        request_bytes_ -= request_size;
        deliver(std::move(response));
      });
}

}  // namespace trihop::resolver
