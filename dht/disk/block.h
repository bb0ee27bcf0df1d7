#pragma once

#include <cstdint>
#include <tuple>

#include "dht/key.h"
#include "dht/result.h"
#include "dht/runtime/task.h"

namespace trihop::dht {

/// Far above the usual 16 KiB, because one name's records must fit one block; far below a frame.
constexpr std::size_t max_block_size = 4 << 20;

/// Names a set of blocks that are written and collected together, such as all versions of one zone.
using GroupId = std::uint64_t;

/// What a block is, and where it lives. Equal content must always come with an equal key and group.
struct BlockRef {
  Digest digest;
  Key key;
  GroupId group = 0;

  /// Whether the block refers to others.
  bool has_links = false;

  auto operator<=>(const BlockRef&) const = default;
  static auto fields(auto& self) { return std::tie(self.digest, self.key, self.group, self.has_links); }
};

struct Block {
  BlockRef ref;
  SharedBytes content;

  static auto fields(auto& self) { return std::tie(self.ref, self.content); }
};

class BlockReader {
 public:
  virtual ~BlockReader() = default;

  /// The content, checked against its digest, from wherever a copy is; fails promptly if none can be reached.
  virtual Task<Result<SharedBytes>> read(BlockRef ref) = 0;
};

}  // namespace trihop::dht
