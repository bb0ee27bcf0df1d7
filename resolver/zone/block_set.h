#pragma once

#include <map>

#include "dht/runtime/clock.h"
#include "resolver/zone/zone_reader.h"

namespace trihop::resolver {

/// A reader that gives only content that has passed check_block, so that a BlockSet need not check it again.
class CheckedBlockReader : public dht::BlockReader {};

/// Holds the blocks of one zone that a piece of work has read, and notes those that it looked for in vain.
class BlockSet final : public BlockSource {
 public:
  /// Enough to hide the network's delay, and few enough to leave room for queries.
  static constexpr size_t max_parallel_reads = 32;

  BlockSet(dht::Clock& clock, dht::BlockReader& reader, wire::NameView apex);

  bool lacks_blocks() const { return !wanted_.empty(); }

  /// Reads and checks, side by side, the blocks that open() has missed since the last call.
  dht::Task<wire::Result<>> read_wanted();

  /// Finds one block, reading it if need be.
  dht::Task<wire::Result<const uint8_t*>> read(BlockLink link);

  void clear() { held_.clear(); }

 private:
  const uint8_t* find(const BlockLink& link) override;
  dht::Task<> read_one(BlockLink link, wire::Result<>& outcome);

  dht::Clock& clock_;
  dht::BlockReader& reader_;
  bool reader_checks_;
  dht::GroupId group_;
  std::map<dht::Digest, dht::SharedBytes> held_;
  std::map<dht::Digest, BlockLink> wanted_;
};

}  // namespace trihop::resolver
