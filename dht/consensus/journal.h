#pragma once

#include <functional>
#include <span>

#include "dht/consensus/decision.h"
#include "dht/disk/disk.h"

namespace trihop::dht {

/// The catalog on this node's disk: a snapshot, the decisions since, and the level that a program must have to read
/// them. That never falls.
class Journal {
 public:
  struct Contents {
    Snapshot snapshot;
    std::vector<SharedBytes> decisions;
  };

  /// Whether the disk has ever been part of a cluster.
  static bool exists_in(const DiskContents& disk);

  static Result<Contents> load(const DiskContents& disk);

  /// The values that make a new journal out of a snapshot.
  static std::map<std::string, SharedBytes> values_for(const Snapshot& snapshot);

  Journal(Disk& disk, const DiskContents& contents);

  /// Stores decisions that follow the state that `current` gives. One write at a time.
  Task<Result<>> append(Position first, std::vector<SharedBytes> decisions, std::function<Snapshot()> current);

  /// Replaces everything, together with the changes in `also`.
  Task<Result<>> rewrite(const Snapshot& snapshot, DiskBatch also);

  /// The next write keeps out the programs that lack this level.
  void require_level(Level least) { level_ = std::max(level_, least); }

  Level stored_level() const { return stored_level_; }

  /// False from a failed write until the next that succeeds, which stores a whole snapshot.
  bool complete() const { return complete_; }

  std::size_t snapshot_size() const { return snapshot_size_; }

 private:
  DiskBatch snapshot_batch(const Snapshot& snapshot);
  Task<Result<>> write(DiskBatch batch);

  Disk& disk_;
  Level stored_level_;
  Level level_;
  std::vector<std::string> decision_names_;
  std::size_t snapshot_size_ = 0;
  std::size_t decisions_size_ = 0;
  bool complete_ = true;
};

}  // namespace trihop::dht
