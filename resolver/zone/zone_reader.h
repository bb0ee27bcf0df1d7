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

/// What is already known about one version of a zone, and spares a lookup the walk through its indexes: the last few
/// buckets that were reached, and a hash that no name has.
class LookupHints {
 public:
  /// Enough for a name, its alias's target, and that target's parent.
  static constexpr size_t capacity = 3;

  void clear() {
    count_ = 0;
    unused_hash_.reset();
  }
  void note_unused(uint64_t hash) { unused_hash_ = hash; }
  bool is_unused(uint64_t hash) const { return unused_hash_ == hash; }

  void add(const uint8_t* bucket) { buckets_[count_++ % capacity] = bucket; }

  /// Null if none has the names with this hash.
  const uint8_t* covering(uint64_t hash) const {
    for (size_t place = 0; place < std::min(count_, capacity); ++place) {
      if (Bucket(buckets_[place]).header().place.covers(hash)) {
        return buckets_[place];
      }
    }
    return nullptr;
  }

 private:
  std::array<const uint8_t*, capacity> buckets_{};
  size_t count_ = 0;
  std::optional<uint64_t> unused_hash_;
};

/// Looks names up in one version of a zone, in place and without allocating.
///
/// When a block is not at hand, misses() goes up and the lookup's result means nothing. A caller may carry on, so that
/// the source learns of all the blocks that are wanted, but must then discard what it found.
class ZoneReader {
 public:
  ZoneReader(const ZoneVersion& zone, BlockSource& source) : zone_(&zone), source_(&source) {}

  /// Starts on another piece of work, with no misses. The blocks that it has read so far must still be there.
  void start_over(const LookupHints& hints) {
    hints_ = hints;
    misses_ = 0;
  }

  const ZoneVersion& version() const { return *zone_; }
  wire::NameView apex() const { return zone_->apex; }
  const ZoneRoot& root() const { return zone_->root; }
  size_t misses() const { return misses_; }

  /// `name` must be in lower case, and at or below the apex.
  RelativeName relative(wire::NameView name) const { return name.wire().first(name.size() - zone_->apex.size()); }

  /// Nothing only if the name's bucket proves that it is absent: a miss gives an entry with no records.
  std::optional<NameEntry> find(RelativeName name) {
    const uint64_t hash = hash_name(name, root().seed);
    if (hints_.is_unused(hash)) {
      return std::nullopt;
    }
    const uint8_t* bucket = hints_.covering(hash);
    bucket = bucket != nullptr ? bucket : walk_to_bucket(hash);
    return bucket != nullptr ? Bucket(bucket).find(name, hash) : NameEntry::blank();
  }

  /// Every denial needs it, so it is looked up only once.
  NameEntry apex_entry();

  /// The last name of the chain that is not after `name`, or the very last if all are (RFC 4034 4.1.1).
  std::optional<RelativeName> find_in_chain(RelativeName name);

 private:
  const uint8_t* walk_to_bucket(uint64_t hash);
  const uint8_t* open(const BlockLink& link);

  const ZoneVersion* zone_;
  BlockSource* source_;
  size_t misses_ = 0;
  LookupHints hints_;
  const uint8_t* apex_entry_ = nullptr;
};

}  // namespace trihop::resolver
