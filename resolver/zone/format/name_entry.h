#pragma once

#include <optional>

#include "resolver/zone/format/relative_name.h"
#include "resolver/zone/format/rrset.h"

namespace trihop::resolver {

/// One name of a zone with all its RRsets, read in place. An empty non-terminal has an entry too.
class NameEntry {
 public:
  /// The entry's size and a flag, in one word, then the name's size.
  static constexpr size_t header_size = 5;
  /// Set if a count of the owners below follows the name.
  static constexpr uint32_t parent_flag = 1U << 31;
  /// An entry cannot be split, so it must fit a block, beside that block's header and its table of one slot.
  static constexpr size_t max_size = dht::max_block_size - BlockHeader::stored_size - 8;

  explicit NameEntry(const uint8_t* at) : at_(at) {}

  /// An entry with no name and no records.
  static NameEntry blank();

  /// The entry at the front of the bytes, if it is well formed.
  static std::optional<NameEntry> parse_prefix(wire::ByteView bytes);

  const uint8_t* data() const { return at_; }
  size_t stored_size() const { return load_little<uint32_t>(at_) & ~parent_flag; }
  wire::ByteView bytes() const { return {at_, stored_size()}; }
  RelativeName name() const { return {at_ + header_size, at_[4]}; }

  /// How many names below this one have records, which tells an edit when an empty non-terminal goes. The apex, which
  /// never goes, keeps no count.
  uint32_t owners_below() const { return is_parent() ? load_little<uint32_t>(after_name()) : 0; }

  PackedRange<StoredRrset> rrsets() const { return {after_name() + (is_parent() ? 4 : 0), at_ + stored_size()}; }

  std::optional<StoredRrset> find(wire::RrType type) const { return find(type, false); }
  std::optional<StoredRrset> find_signatures(wire::RrType covered) const { return find(covered, true); }

  /// Whether the name is there only as an NSEC3 record's owner, and so does not exist for queries (RFC 5155 7.2.8).
  bool is_only_hashed_owner() const {
    for (const StoredRrset rrset : rrsets()) {
      if (rrset.subject() != wire::RrType::nsec3) {
        return false;
      }
    }
    return !is_parent() && !rrsets().empty();
  }

  /// Every record, in stored order, under the given owner.
  std::vector<wire::RecordView> records(wire::NameView owner) const;

 private:
  bool is_parent() const { return (load_little<uint32_t>(at_) & parent_flag) != 0; }
  const uint8_t* after_name() const { return at_ + header_size + at_[4]; }

  std::optional<StoredRrset> find(wire::RrType subject, bool signatures) const {
    for (const StoredRrset rrset : rrsets()) {
      if (rrset.subject() == subject && rrset.is_signatures() == signatures) {
        return rrset;
      }
    }
    return std::nullopt;
  }

  const uint8_t* at_;
};

/// Appends the entry of a name with no owners below it. The records are sorted in place.
wire::Result<> append_entry(wire::Bytes& out, RelativeName name, std::vector<wire::RecordView>& records);

/// An entry with the RRsets of `source`.
wire::Bytes make_entry(RelativeName name, uint32_t owners_below, NameEntry source);

}  // namespace trihop::resolver
