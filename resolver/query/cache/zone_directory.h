#pragma once

#include "resolver/query/answer/answer.h"
#include "resolver/query/cache/published_table.h"

namespace trihop::resolver {

/// Why a zone is answered with SERVFAIL.
enum class Outage : uint8_t {
  none,
  /// A secondary has lost its primary for too long (RFC 1034 4.3.5).
  expired,
  /// The node cannot follow the catalog's latest decisions, any of which may have changed the zone.
  stalled,
};

struct HostedZone {
  uint64_t hash = 0;
  /// Its apex is in lower case.
  ZoneVersion version;
  Outage outage = Outage::none;

  /// Whether a question about one of the zone's names is for the DS records at its apex, which only its parent has.
  bool leaves_to_parent(wire::NameView name, wire::RrType type) const {
    return type == wire::RrType::ds && name.size() == version.apex.size() && !name.is_root();
  }
};

/// The version of each zone that this node serves. The control thread changes it, in O(1) amortised time, and query
/// threads see the change as soon as the call returns. They read it inside a Reclaimer::Section.
class ZoneDirectory final : public NestedZones {
 public:
  explicit ZoneDirectory(Reclaimer& reclaimer) : zones_(reclaimer) {}

  /// Adds the zone, or moves it to another version. Blocks that the versions share stay cached.
  void set_zone(wire::NameView apex, ZoneRoot root, Outage outage = Outage::none);
  void remove_zone(wire::NameView apex);

  size_t size() const { return zones_.size(); }

  /// The zone that answers the question: the deepest that holds the name, but for DS the parent's side of a cut
  /// (RFC 4035 3.1.4.1). `name` is in lower case. On the control thread the result lasts until the next change.
  const HostedZone* zone_for(wire::NameView name, wire::RrType type) const;

  bool has_deeper_zone(wire::NameView name, wire::NameView apex) const override;

 private:
  HostedZone* find(wire::NameView apex) const;
  const HostedZone* find_closest(wire::NameView name, size_t least_apex_size) const;

  PublishedTable<HostedZone> zones_;
  /// How many apexes have each size. It spares a query the lookups of suffixes that cannot be one.
  std::array<std::atomic<uint32_t>, wire::max_name_size + 1> apexes_by_size_{};
};

}  // namespace trihop::resolver
