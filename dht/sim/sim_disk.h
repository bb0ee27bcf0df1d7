#pragma once

#include <deque>
#include <map>

#include "dht/runtime/random.h"
#include "dht/store/disk.h"

namespace trihop::dht::sim {

/// A disk in memory that takes a while to sync, and that can crash, fill up and rot.
class SimDisk final : public Disk {
 public:
  SimDisk(Clock& clock, Random& random) : clock_(clock), random_(random) {}

  Future<Result<>> write(DiskBatch batch) override;
  Future<Result<SharedBytes>> read(const Digest& digest) override;

  DiskContents contents() const;

  /// The synced copy, if one is there undamaged.
  SharedBytes intact(const Digest& digest) const;

  std::size_t block_count() const { return blocks_.size(); }

  /// Of the batches that are not yet synced, the first few survive and the rest are dropped.
  void crash();

  /// Empties it, as when a disk is replaced.
  void wipe();

  /// Takes the blocks and values that the other has synced, in place of its own.
  void copy_from(const SimDisk& other);

  /// A full disk fails every batch that adds something.
  void set_full(bool full) { full_ = full; }

  void set_longest_sync(Duration longest) { longest_sync_ = longest; }

  /// Flips a bit of a stored block.
  void corrupt(const Digest& digest);

 private:
  struct Unsynced {
    DiskBatch batch;
    Future<Result<>> outcome;
  };

  void sync();
  Result<> apply(const DiskBatch& batch);

  Clock& clock_;
  Random& random_;
  std::map<Digest, DiskBatch::Put> blocks_;
  std::map<std::string, Bytes> values_;
  std::deque<Unsynced> unsynced_;
  Timer next_sync_;
  Duration longest_sync_ = 2ms;
  bool full_ = false;
};

}  // namespace trihop::dht::sim
