#pragma once

#include <algorithm>

#include "resolver/query/answer/response_writer.h"
#include "resolver/zone/zone_reader.h"

namespace trihop::resolver {

/// Up to N entries, told apart by where they lie.
template <size_t N>
class SeenEntries {
 public:
  /// False if the entry was there already, or there is no more room.
  bool insert(NameEntry entry) {
    if (count_ == N || std::find(seen_.begin(), seen_.begin() + count_, entry.data()) != seen_.begin() + count_) {
      return false;
    }
    seen_[count_++] = entry.data();
    return true;
  }

 private:
  std::array<const uint8_t*, N> seen_;
  size_t count_ = 0;
};

/// A response that is being filled from one zone.
struct ZoneResponse {
  ZoneReader& zone;
  ResponseWriter& writer;
  /// The client asked for DNSSEC records, and the zone has them.
  bool with_dnssec = false;
  /// Something that the response cannot do without did not fit.
  bool overflowed = false;

  /// Adds one of the entry's RRsets with its signatures, or neither, and says whether they fitted.
  bool add_if_room(wire::Section section, wire::NameView owner, NameEntry entry, StoredRrset rrset,
                   uint32_t ttl_limit = UINT32_MAX) {
    const ResponseWriter::Mark before = writer.mark();
    const auto signatures = with_dnssec ? entry.find_signatures(rrset.type()) : std::nullopt;
    if (writer.add(section, owner, rrset, ttl_limit) &&
        (!signatures || writer.add(section, owner, *signatures, ttl_limit))) {
      return true;
    }
    writer.rewind(before);
    return false;
  }

  void add(wire::Section section, wire::NameView owner, NameEntry entry, StoredRrset rrset,
           uint32_t ttl_limit = UINT32_MAX) {
    overflowed = overflowed || !add_if_room(section, owner, entry, rrset, ttl_limit);
  }
};

}  // namespace trihop::resolver
