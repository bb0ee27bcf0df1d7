#pragma once

#include <cstdint>

namespace trihop::dht {

/// A safety rule that `trihop sim faults --break` has its nodes ignore, to show that the simulation notices. Nothing
/// lets a real node break one.
enum class BrokenRule : std::uint8_t {
  none,
  /// A proposer must adopt the value that the keepers may already have chosen.
  adopt_accepted_value,
  /// A write is acknowledged only when enough nodes have synced each block.
  sync_before_acknowledging,
  /// A copy is dropped only after its new holders confirm theirs.
  confirm_before_dropping,
  /// A block is not collected while a write in progress can refer to it.
  spare_writes_in_progress,
  /// A node that has learnt of new keepers while asking the old ones asks the new ones too.
  ask_new_keepers,
  /// A node stops at a decision that it cannot read.
  stop_at_unknown_edit,
  /// A recovery does not override a history that has writes which it lacks.
  weigh_histories,
  /// A folder that lacks what its peers remember of it gives up its identity.
  check_runs,
};

}  // namespace trihop::dht
