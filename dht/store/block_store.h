#pragma once

#include <functional>
#include <map>

#include "dht/disk/disk.h"
#include "dht/runtime/scope.h"
#include "dht/store/suspects.h"

namespace trihop::dht {

/// The blocks on this node's disk. It keeps their list in memory, and checks each against its digest when it is read.
///
/// A copy whose latest read failed is suspect. The node acts as if it lacked it, so repair fetches another. But it may
/// be sound, and the last, so it stays on the disk and is tried again until it reads well, is replaced, or is erased.
class BlockStore {
 public:
  /// A moment in the store's history, for erase().
  using Mark = std::uint64_t;

  /// A capacity of zero is no limit.
  BlockStore(Clock& clock, Disk& disk, const std::vector<BlockEntry>& entries, std::uint64_t capacity);

  /// Null unless a copy is synced, and not suspect.
  const BlockEntry* find(const BlockRef& ref) const;

  /// For those who may erase the copy.
  const BlockEntry* find_even_suspect(const BlockRef& ref) const;

  /// Null if no sound copy can be read just now.
  Task<SharedBytes> read(BlockRef ref);

  /// Syncs the blocks, whose content must match their digests. A block keeps the highest stamp that it was given.
  Task<Result<>> put(std::vector<Block> blocks, Stamp stamp);

  /// As put(), for blocks that may be here already: says which have a sound copy, and syncs the stamp of those.
  Task<Result<std::vector<bool>>> claim(std::vector<BlockRef> refs, Stamp stamp);

  Mark mark() const { return touches_; }

  /// Erases the blocks, but for those put or claimed since the mark: someone has been told that they are here.
  void erase(const std::vector<BlockRef>& refs, Mark mark);

  std::vector<BlockRef> refs() const;

  /// The next block in the order of keys, going round at the end.
  std::optional<BlockRef> next_after(const BlockRef& ref) const;

  std::size_t count() const { return count_; }
  std::uint64_t bytes() const { return bytes_; }
  std::uint64_t bytes_between(Key first, Key last) const;
  std::uint64_t corrupt_found() const { return suspects_.corrupt_found(); }

  /// The blocks that cannot be read just now. They are among count() and bytes().
  std::size_t suspect_count() const { return suspects_.size(); }

  /// Whether the latest blocks were refused, and the capacity leaves too little even for a small write.
  bool is_out_of_room() const;

  /// What the disk and the capacity both allow.
  Task<Room> room();

  /// Why the latest write failed, if it did.
  const std::optional<std::string>& write_error() const { return write_error_; }

  /// Makes a small write if the latest failed or the disk looks full, so that write_error() is true of an idle node.
  Task<> probe_disk();

  /// Called for a block that was put or claimed, or has become or ceased to be suspect.
  std::function<void(const BlockRef&)> on_change = [](const BlockRef&) {};

 private:
  using Place = std::pair<Key, Digest>;

  struct Slot {
    BlockEntry entry;
    bool synced = false;
    std::uint32_t writes_in_flight = 0;
    Mark touched = 0;
  };
  using Slots = std::map<Place, Slot>;

  static Place place_of(const BlockRef& ref) { return {ref.key, ref.digest}; }
  void note_bad_read(const BlockRef& ref, const Result<SharedBytes>& content, Mark before);
  std::uint64_t capacity_left() const;
  Slot& begin_write(const BlockRef& ref, Stamp stamp);
  void end_write(const BlockRef& ref, std::optional<std::uint32_t> size_synced);
  Task<Result<>> write(DiskBatch batch, std::vector<BlockRef> claimed);
  Task<> finish_write(DiskBatch batch, std::vector<BlockRef> claimed, Future<Result<>> outcome);
  std::vector<BlockEntry> forget(const std::vector<BlockRef>& refs, Mark mark);
  Task<> finish_erase(std::vector<BlockEntry> entries);
  Task<> erase_lot(std::span<const BlockEntry> entries);
  void list(const BlockEntry& entry);
  Result<> check_disk_responds() const;

  Clock& clock_;
  Disk& disk_;
  std::uint64_t capacity_;
  Slots slots_;
  std::size_t count_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t growth_in_flight_ = 0;

  /// The size of the latest blocks that needed room, if they were refused.
  std::uint64_t growth_refused_ = 0;

  Mark touches_ = 0;
  std::uint64_t probes_ = 0;
  std::optional<std::string> write_error_;

  /// When the latest write ended, or the first of those in flight began.
  Instant last_progress_;

  Scope writes_;
  Scope erasures_;
  Suspects suspects_{clock_, [this](const BlockRef& ref) { return read(ref); }};
};

}  // namespace trihop::dht
