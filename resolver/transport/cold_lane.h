#pragma once

#include <functional>
#include <memory>

#include "dht/io/event_loop.h"
#include "resolver/query/pipeline/responder.h"

namespace trihop::resolver {

/// Carries requests from one query thread to the Responder, and their responses back. It is used on the query thread,
/// and destroyed on the control thread once the query thread has stopped.
class ColdLane {
 public:
  /// Above what the Responder lets wait, so that this bound bites only when the control thread falls behind.
  static constexpr size_t max_requests = 8192;
  static constexpr size_t max_request_bytes = 8 << 20;

  /// Tells a zone transfer that the client can take more, or that it has gone. Call it exactly once.
  using Resume = std::function<void(bool client_is_there)>;

  /// Both run on the query thread.
  struct Callbacks {
    /// Called last, and exactly once. The response may be empty.
    std::function<void(wire::Bytes response)> on_response;
    /// Left unset if the client cannot take a stream of messages.
    std::function<void(wire::Bytes message, Resume resume)> on_transfer_message;
  };

  ColdLane(dht::EventLoop& query_loop, dht::EventLoop& control, Responder& responder);

  bool has_room() const { return requests_ < max_requests && request_bytes_ < max_request_bytes; }

  void submit(DnsRequest request, Callbacks callbacks);

 private:
  struct ControlSide;
  class TransferSink;

  dht::Task<> respond(DnsRequest request, Callbacks callbacks);

  dht::EventLoop& query_loop_;
  dht::EventLoop& control_;
  Responder& responder_;
  size_t requests_ = 0;
  size_t request_bytes_ = 0;
  /// What is posted to the control thread holds this weakly, since it may arrive after the lane has gone.
  std::shared_ptr<ControlSide> control_side_;
};

}  // namespace trihop::resolver
