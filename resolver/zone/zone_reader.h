#pragma once

#include <optional>

#include "resolver/zone/format/bucket.h"
#include "resolver/zone/zone_root.h"

namespace trihop::resolver {

/// The blocks that are at hand without waiting.
class BlockSource {
 public:
  virtual ~BlockSource() = default;

  /// The start of the block, or null if it is not at hand or is not what the link says it is.
  const uint8_t* open(const BlockLink& link) {
    const uint8_t* block = find(link);
    return block != nullptr && BlockHeader::load(block).place == link.place ? block : nullptr;
  }

 private:
  /// The start of content that has passed check_block, or null.
  virtual const uint8_t* find(const BlockLink& link) = 0;
};

/// Looks names up in one version of a zone, in place and without allocating.
///
/// When a block is not at hand, misses() goes up and the lookup's result means nothing. A caller may carry on, so that
/// the source learns of all the blocks that are wanted, but must then discard what it found.
class ZoneReader {
 public:
  ZoneReader(const ZoneVersion& zone, BlockSource& source) : zone_(&zone), source_(&source) {}

  wire::NameView apex() const { return zone_->apex; }
  const ZoneRoot& root() const { return zone_->root; }
  size_t misses() const { return misses_; }

  /// `name` must be in lower case, and at or below the apex.
  RelativeName relative(wire::NameView name) const { return name.wire().first(name.size() - zone_->apex.size()); }

  /// Nothing only if the name's bucket proves that it is absent: a miss gives an entry with no records.
  std::optional<NameEntry> find(RelativeName name);

  /// The last name of the chain that is not after `name`, or the very last if all are (RFC 4034 4.1.1).
  std::optional<RelativeName> find_in_chain(RelativeName name);

 private:
  std::optional<Bucket> find_bucket(uint64_t hash);
  const uint8_t* open(const BlockLink& link);

  const ZoneVersion* zone_;
  BlockSource* source_;
  size_t misses_ = 0;
  std::optional<Bucket> last_bucket_;
};

}  // namespace trihop::resolver
