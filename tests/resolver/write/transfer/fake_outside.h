#pragma once

#include <deque>

#include "resolver/node/sim/simulated_cluster.h"

namespace trihop::resolver {

/// A simulated world outside, in which one address leads to a node of another cluster, and all others are silent.
class FakeOutside final : public Outside {
 public:
  static inline const dht::Address server_address = dht::Address::v4(0xc0000201, 53);
  static inline const dht::Address client_address = dht::Address::v4(0xc0000202, 1024);

  explicit FakeOutside(dht::Clock& clock) : clock_(clock) {}

  std::unique_ptr<Call> call(const dht::Address& to, Transport transport, wire::Bytes request) override {
    const wire::Message message = wire::Message::parse(request).value();
    const bool is_notify = message.header.opcode == wire::Opcode::notify;
    requests.push_back(is_notify ? "NOTIFY" : to_text(message.questions[0].type));
    auto call = std::make_unique<FakeCall>(*this);
    if (to == server_address && server != nullptr) {
      call->serving.spawn(call->serve({std::move(request), {client_address, transport}}));
    }
    return call;
  }

  size_t count(const std::string& request) const { return std::ranges::count(requests, request); }

  /// Null while it is down.
  Node* server = nullptr;

  /// Sees each response, and may change it, or empty it to have it lost.
  std::function<void(wire::Bytes&)> on_response;

  /// Such as "SOA", "IXFR" and "NOTIFY".
  std::vector<std::string> requests;

 private:
  struct FakeCall final : Call, ReplySink {
    explicit FakeCall(FakeOutside& world) : outside(world), arrived(world.clock_), serving(world.clock_) {}

    dht::Task<> serve(DnsRequest request) {
      ReplySink* sink = request.client.transport == Transport::udp ? nullptr : this;
      wire::Bytes last = co_await outside.server->responder().respond(std::move(request), sink);
      if (!last.empty()) {
        co_await send(std::move(last));
      }
    }

    dht::Task<bool> send(wire::Bytes message) override {
      co_await outside.clock_.sleep(std::chrono::milliseconds(1));
      if (outside.on_response) {
        outside.on_response(message);
      }
      if (!message.empty()) {
        responses.push_back(std::move(message));
        arrived.notify();
      }
      co_return true;
    }

    dht::Task<wire::Result<wire::Bytes>> receive(dht::Duration timeout) override {
      if (responses.empty()) {
        co_await arrived.wait_for(timeout);
      }
      if (responses.empty()) {
        co_return wire::failure("did not answer in time");
      }
      wire::Bytes response = std::move(responses.front());
      responses.pop_front();
      co_return response;
    }

    FakeOutside& outside;
    std::deque<wire::Bytes> responses;
    dht::Signal arrived;
    dht::Scope serving;
  };

  dht::Clock& clock_;
};

}  // namespace trihop::resolver
