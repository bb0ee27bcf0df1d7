#pragma once

#include <deque>

#include "dht/consensus/consensus.h"
#include "resolver/write/commit/zone_edit.h"
#include "resolver/write/update/batch_receipts.h"

namespace trihop::resolver {

/// Applies updates at this node. Those that arrive for a zone while its last write is under way make up its next, in
/// which each sees the earlier ones and succeeds or fails alone. Any number of nodes may do this for one zone at once;
/// they only slow each other down. A signed update's receipt is committed with its batch, and keeps copies out.
class Batcher {
 public:
  /// Keeps the control thread from answering cold queries for no more than some milliseconds.
  static constexpr size_t max_batch_size = 256;

  /// Several nodes' worth of waiting clients.
  static constexpr size_t max_waiting = 8192;

  /// An update that is not under way by then is dropped, since its client will have given up.
  static constexpr dht::Duration patience = std::chrono::seconds(10);

  /// The most that an update is held back for others to join it.
  static constexpr dht::Duration longest_gathering = std::chrono::milliseconds(5);

  Batcher(const EditingParts& parts, dht::Consensus& consensus);

  /// Whatever the outcome rests on, a change or a failed prerequisite, is durable and visible on every reachable node
  /// by the time that it is given. The update goes on if the task is cancelled. It fails with SERVFAIL if the cluster
  /// is past `last_level` when its turn comes.
  dht::Task<UpdateOutcome> apply(Update update, dht::Level last_level = dht::latest_level);

 private:
  struct Pending {
    Update update;
    dht::Level last_level;
    dht::Instant deadline;
    dht::Future<UpdateOutcome> reply;

    /// As of the latest attempt.
    UpdateOutcome outcome;
  };
  using Batch = std::vector<Pending>;

  dht::Task<> drain(wire::Name apex);
  dht::Task<> gather(const std::deque<Pending>& queue, size_t expected, dht::Duration pause);
  dht::Task<> settle(const wire::Name& apex, Batch batch);
  dht::Task<dht::Verdict> attempt(const wire::Name& apex, Batch& batch);
  dht::Task<dht::Verdict> confirm_reading(const wire::Name& apex, dht::Position base, const BatchReceipts& receipts);
  dht::Task<dht::Verdict> commit_receipts(const wire::Name& apex, dht::Position base, const BatchReceipts& receipts);
  dht::Task<> acknowledge(Batch batch, dht::Future<dht::Done> visible);
  void drop_overdue(Batch& batch);
  void reply(const Pending& pending, UpdateOutcome outcome);

  EditingParts parts_;
  dht::Consensus& consensus_;

  /// A zone is here for as long as a task drains its queue.
  std::map<wire::Name, std::deque<Pending>> queues_;
  size_t waiting_ = 0;
  dht::Signal arrived_;
  dht::Scope tasks_;
};

}  // namespace trihop::resolver
