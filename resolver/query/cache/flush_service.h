#pragma once

#include "dht/consensus/roster.h"
#include "resolver/query/cache/shared_answers.h"

namespace trihop::resolver {

struct FlushReport {
  /// The nodes that flushed, and the answers that they dropped between them.
  size_t nodes = 0;
  size_t answers = 0;

  std::vector<dht::Peer> unreached;
};

/// Flushes cached answers on every member.
class FlushService {
 public:
  FlushService(dht::Messenger& messenger, const dht::Roster& roster, SharedAnswers& answers);

  /// Drops the answers for the name and all below it, and those whose aliases lead there. When it ends, no node that
  /// was reached serves or takes in such an answer that was asked for before it began.
  dht::Task<FlushReport> flush(wire::Name name);

 private:
  dht::Messenger& messenger_;
  const dht::Roster& roster_;
  SharedAnswers& answers_;
  dht::Service service_;
};

}  // namespace trihop::resolver
