#pragma once

#include "resolver/query/pipeline/envelope.h"

namespace trihop::resolver {

/// One request on the control thread, from its arrival to its last message. It verifies the request's TSIG, and puts
/// OPT and TSIG records on whatever is sent back.
class Exchange final : public MessageStream {
 public:
  /// `sink` may be null.
  Exchange(dht::Clock& clock, const ServingState& state, CookieMaker& cookies, DnsRequest request, ReplySink* sink);
  Exchange(const Exchange&) = delete;

  const DnsRequest& request() const { return request_; }
  /// Its zone is valid only until the task first waits.
  const Triage& triage() const { return triage_; }

  /// Set if its signature forbids acting on the request.
  const std::optional<Rejection>& rejection() const { return rejection_; }

  size_t room() const override { return envelope_->room(); }
  dht::Task<bool> send(wire::Bytes message) override;

  /// Each gives a message that is ready for the client. `message` has no OPT record, and fits room().
  wire::Bytes seal(wire::Bytes message, const Rejection& status, std::span<const wire::EdnsOption> options = {});
  wire::Bytes seal(wire::Message message);
  wire::Bytes seal(const Rejection& rejection);

  /// For Route::ruled, before the task first waits.
  wire::Bytes seal_ruling();

  /// The one message that send() took for want of a sink; empty if it took none.
  wire::Bytes take_unsent() { return std::move(unsent_); }

 private:
  void verify_signature(const KeyRing* keys);

  dht::Clock& clock_;
  DnsRequest request_;
  ReplySink* sink_;
  Triage triage_;
  std::optional<Rejection> rejection_;
  std::optional<wire::TsigServer> tsig_;
  std::optional<Envelope> envelope_;
  wire::Bytes unsent_;
};

}  // namespace trihop::resolver
