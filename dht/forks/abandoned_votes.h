#pragma once

#include <map>

#include "dht/consensus/lineage.h"

namespace trihop::dht {

/// A node that gives way erases its vote. Should it ever come back to that history through a node that lags, it could
/// vote twice on one position. This tells when, so that it comes back under a new id.
class AbandonedVotes {
 public:
  /// The node is leaving this history, and may have voted anywhere in it.
  void note(const Lineage& abandoned) {
    std::uint64_t epoch = 0;
    for (const RecoveryRecord& recovery : abandoned.recoveries) {
      raise(std::exchange(epoch, recovery.id), recovery.forked_after + (recovery.adopted ? 2 : 1));
    }
    raise(epoch, abandoned.last.position + 1);
  }

  /// Whether a position that is undecided there may have had a vote of the node's.
  bool reach_beyond(const Lineage& adopted) const {
    const auto known = up_to_.find(adopted.epoch());
    return known != up_to_.end() && known->second > adopted.last.position;
  }

  static auto fields(auto& self) { return std::tie(self.up_to_); }

 private:
  void raise(std::uint64_t epoch, Position position) { up_to_[epoch] = std::max(up_to_[epoch], position); }

  /// By epoch.
  std::map<std::uint64_t, Position> up_to_;
};

}  // namespace trihop::dht
