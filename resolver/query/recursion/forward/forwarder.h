#pragma once

#include "resolver/query/recursion/forward/loop_detector.h"
#include "resolver/query/recursion/forward/outside_question.h"
#include "resolver/query/recursion/forward/rules.h"

namespace trihop::resolver {

struct ForwardCounters {
  uint64_t queries_sent = 0;
  uint64_t responses = 0;

  /// Questions that a server other than the first choice answered.
  uint64_t failovers = 0;

  /// Questions to which no server responded.
  uint64_t failures = 0;
};

/// Asks a list of servers one question. The next is asked when one fails or is slow, though a late response is still
/// taken, and a server that was outrun goes to the back for a while.
class Forwarder {
 public:
  /// How long a server has before the next is asked as well, and before any is asked again.
  static constexpr dht::Duration failover_delay = std::chrono::milliseconds(400);
  static constexpr dht::Duration retry_delay = std::chrono::milliseconds(1200);

  /// Below the five seconds for which stub resolvers wait.
  static constexpr dht::Duration time_limit = std::chrono::seconds(4);

  static constexpr dht::Duration penalty = std::chrono::seconds(15);

  Forwarder(dht::Clock& clock, dht::Random& random, Upstream& upstream, dht::ByteView cluster_secret);

  /// Asks resolvers. The response is for this question. It is an error such as SERVFAIL only if no server did better.
  dht::Task<wire::Result<wire::Message>> ask(ForwardRule rule, OutsideQuestion question);

  /// Likewise, but asks a zone's own servers, without RD.
  dht::Task<wire::Result<wire::Message>> ask_authority(ForwardRule zone, OutsideQuestion question);

  const LoopDetector& loop_detector() const { return loops_; }
  const ForwardCounters& counters() const { return counters_; }

 private:
  class Inquiry;

  bool is_penalised(const dht::Address& server) const;
  void penalise(const dht::Address& server);

  dht::Clock& clock_;
  dht::Random& random_;
  Upstream& upstream_;
  std::map<dht::Address, dht::Instant> penalised_until_;
  ForwardCounters counters_;
  LoopDetector loops_;
};

}  // namespace trihop::resolver
