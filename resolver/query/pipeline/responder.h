#pragma once

#include "resolver/query/pipeline/serving_state.h"

namespace trihop::resolver {

class Exchange;

/// What the hosted zones say to one question.
struct HostedAnswer {
  /// SERVFAIL, with an Extended DNS Error, if a block could not be had.
  wire::Message message;
  Ending ending = Ending::settled;
  /// Unless settled: the name that is still to be resolved.
  wire::Name open_name;
};

/// Answers any request, on the control thread, waiting for blocks and for handlers where it must. Each response comes
/// from one version of its zone. It has no sockets: the listeners hand it what they cannot answer at once, and a
/// simulation hands it everything. Destroy its tasks before it.
class Responder {
 public:
  /// Stub resolvers ask again after about this long, and should by then have been told to try another server.
  static constexpr dht::Duration block_deadline = std::chrono::seconds(2);
  /// How long a response that is already right waits for addresses to add.
  static constexpr dht::Duration extras_deadline = std::chrono::milliseconds(200);
  /// Requests of one kind that may wait at once; more get SERVFAIL. Each kind has its own allowance, so that a dead
  /// upstream cannot crowd out hosted names.
  static constexpr size_t max_waiting = 2048;

  Responder(dht::Clock& clock, ServingState& state);

  /// The response; empty if there is none to send. A zone transfer goes to `sink` instead, which must outlive the task;
  /// without one, only its first message is given.
  dht::Task<wire::Bytes> respond(DnsRequest request, ReplySink* sink = nullptr);

  /// For recursion. Nothing if the question is not the hosted zones' to answer.
  dht::Task<std::optional<HostedAnswer>> ask_hosted(wire::Question question, bool dnssec_ok);

 private:
  struct Draft;

  dht::Task<Draft> draft_hosted(const Exchange& exchange);
  dht::Task<bool> fetch(BlockSet& blocks, dht::Instant deadline);
  dht::Task<wire::Bytes> recurse(Exchange& exchange);
  dht::Task<wire::Bytes> pass_to_handler(Exchange& exchange);

  dht::Clock& clock_;
  ServingState& state_;
  CookieMaker cookies_;
  /// Drafts are written here, so that a waiting query holds no buffer.
  wire::Bytes scratch_;
  size_t waiting_for_blocks_ = 0;
  size_t waiting_for_recursion_ = 0;
  size_t waiting_for_handlers_ = 0;
};

}  // namespace trihop::resolver
