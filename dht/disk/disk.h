#pragma once

#include <map>
#include <string>
#include <vector>

#include "dht/disk/block.h"
#include "dht/runtime/future.h"

namespace trihop::dht {

/// The catalog position on which the latest write of a block was based. It keeps the block from being collected while
/// that write can still commit.
using Stamp = std::uint64_t;

struct BlockEntry {
  BlockRef ref;
  Stamp stamp = 0;
  std::uint32_t size = 0;

  static auto fields(auto& self) { return std::tie(self.ref, self.stamp, self.size); }
};

/// Changes that reach the disk together or not at all, applied in the order of these fields.
struct DiskBatch {
  struct Put {
    BlockEntry entry;
    SharedBytes content;
  };
  struct Restamp {
    Digest digest;
    Stamp stamp = 0;
  };

  /// Erasing what is not there is no fault.
  std::vector<Digest> erase;

  /// Replaces any copy that is there.
  std::vector<Put> put;

  std::vector<Restamp> restamp;

  /// Named state, apart from blocks. A null value erases the name.
  std::map<std::string, SharedBytes> values;

  /// It is written only to learn whether blocks would be.
  bool is_probe = false;

  /// A full disk keeps a little room for the batches that do not: it takes decisions and erasures to free any more.
  bool adds_data() const { return is_probe || !put.empty(); }
};

/// An estimate of what a store can still take.
struct Room {
  /// For the content of a large write.
  std::uint64_t bytes = UINT64_MAX;

  /// What stops it there, and the cure.
  std::string limit;

  /// Even a small write is unlikely to fit.
  bool is_used_up = false;
};

/// For messages: "35.2 MiB".
inline std::string size_in_words(std::uint64_t bytes) {
  const bool is_small = bytes < (1 << 20);
  return fmt::format("{:.1f} {}", static_cast<double>(bytes) / (is_small ? 1 << 10 : 1 << 20),
                     is_small ? "KiB" : "MiB");
}

/// What a disk held when it was opened, short of the blocks' content.
struct DiskContents {
  std::vector<BlockEntry> blocks;
  std::map<std::string, Bytes> values;
};

/// A node's durable store.
class Disk {
 public:
  virtual ~Disk() = default;

  /// Batches are applied in the order of these calls. Success means synced, and a batch that fails changes nothing.
  virtual Future<Result<>> write(DiskBatch batch) = 0;

  /// Sees every write that has succeeded. Null if the block is not there. The content is not checked.
  virtual Future<Result<SharedBytes>> read(const Digest& digest) = 0;

  virtual Future<Room> room() = 0;
};

}  // namespace trihop::dht
