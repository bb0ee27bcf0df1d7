#pragma once

#include <deque>

#include "dht/consensus/consensus.h"
#include "resolver/write/update/zone_batch.h"

namespace trihop::resolver {

/// Applies updates at this node, in rounds. Those that arrive during one round make up the next, whatever their zones:
/// it has one upload and one decision, with a condition for each zone. A zone whose blocks are slow to read holds up no
/// other, and joins a later round. Any number of nodes may do this at once; they only slow each other down.
class Batcher {
 public:
  /// Keeps the control thread from answering cold queries for no more than some milliseconds.
  static constexpr size_t max_batch_size = 256;

  /// Several nodes' worth of waiting clients.
  static constexpr size_t max_waiting = 8192;

  /// An update that is not under way by then is dropped, since its client will have given up.
  static constexpr dht::Duration patience = std::chrono::seconds(10);

  /// The most that an update is held back for others to join it: a round trip across a continent.
  static constexpr dht::Duration longest_gathering = std::chrono::milliseconds(100);

  /// How long a round waits for zones that are reading blocks: enough for a disk, and not for a distant node.
  static constexpr dht::Duration longest_evaluation = std::chrono::milliseconds(10);

  Batcher(const EditingParts& parts, dht::Consensus& consensus);

  /// Whatever the outcome rests on, a change or a failed prerequisite, is durable and visible on every reachable node
  /// by the time that it is given. The update goes on if the task is cancelled. It fails with SERVFAIL if the cluster
  /// is past `last_level` when its turn comes.
  dht::Task<UpdateOutcome> apply(Update update, dht::Level last_level = dht::latest_level);

 private:
  struct Evaluated {
    std::unique_ptr<ZoneBatch> batch;
    Publication publication;
  };

  dht::Task<> run_rounds();
  void begin_batches();
  dht::Task<> evaluate(std::unique_ptr<ZoneBatch> batch, uint64_t round);
  dht::Task<dht::Verdict> confirm_reading(const ZoneBatch& batch);

  /// Returns how many updates have had their verdict.
  dht::Task<size_t> publish_evaluated();
  void conclude(ZoneBatch& batch, const dht::Verdict& verdict);
  dht::Task<> acknowledge(std::vector<PendingUpdate> updates, dht::Future<dht::Done> visible);
  void reply(const PendingUpdate& pending, UpdateOutcome outcome);

  EditingParts parts_;
  dht::Consensus& consensus_;

  /// A zone is here while it is due or has a batch under way, and is never both.
  std::map<wire::Name, std::deque<PendingUpdate>> queues_;
  std::deque<wire::Name> due_;
  std::vector<Evaluated> evaluated_;

  uint64_t round_ = 0;
  size_t evaluating_in_round_ = 0;
  size_t queued_ = 0;

  /// Those that are queued, and those that are under way.
  size_t waiting_ = 0;

  dht::Signal changed_;
  dht::Scope tasks_;
};

}  // namespace trihop::resolver
