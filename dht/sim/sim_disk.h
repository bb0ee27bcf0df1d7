#pragma once

#include <deque>
#include <map>

#include "dht/disk/disk.h"
#include "dht/runtime/random.h"

namespace trihop::dht::sim {

/// A disk in memory that takes a while to sync, and that can crash, fill up, fail to read and rot.
class SimDisk final : public Disk {
 public:
  SimDisk(Clock& clock, Random& random) : clock_(clock), random_(random) {}

  Future<Result<>> write(DiskBatch batch) override;
  Future<Result<SharedBytes>> read(const Digest& digest) override;
  Future<Room> room() override;

  DiskContents contents() const;

  /// The synced copy, if one is there undamaged.
  SharedBytes intact(const Digest& digest) const;

  std::size_t block_count() const { return blocks_.size(); }

  /// Of the batches that are not yet synced, the first few survive and the rest are dropped.
  void crash();

  /// Loses everything, as a new disk would have.
  void wipe();

  /// Takes the other's synced blocks and values in place of its own.
  void copy_from(const SimDisk& other);

  /// A full disk fails every batch that adds something.
  void set_full(bool full) { full_ = full; }

  /// Blocks past this many bytes are refused, while values still fit. A quota does the same, but room() cannot see it.
  void set_size(std::uint64_t bytes) { size_ = bytes; }
  void set_quota(std::uint64_t bytes) { quota_ = bytes; }

  /// Every read fails while this is set, and nothing is lost.
  void set_unreadable(bool unreadable) { unreadable_ = unreadable; }

  void set_longest_sync(Duration longest) { longest_sync_ = longest; }

  /// Flips a bit of a stored block.
  void corrupt(const Digest& digest);

 private:
  struct Unsynced {
    DiskBatch batch;
    Future<Result<>> outcome;
  };

  void sync();
  std::uint64_t block_bytes() const;
  Result<> apply(const DiskBatch& batch);

  Clock& clock_;
  Random& random_;
  std::map<Digest, DiskBatch::Put> blocks_;
  std::map<std::string, Bytes> values_;
  std::deque<Unsynced> unsynced_;
  Timer next_sync_;
  Duration longest_sync_ = 2ms;
  std::optional<std::uint64_t> size_;
  std::optional<std::uint64_t> quota_;
  bool full_ = false;
  bool unreadable_ = false;
};

}  // namespace trihop::dht::sim
