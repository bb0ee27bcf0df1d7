#include "resolver/query/cache/zone_directory.h"

namespace trihop::resolver {

void ZoneDirectory::set_zone(wire::NameView apex, ZoneRoot root, Outage outage) {
  const wire::Name lower = wire::lower_case(apex);
  auto zone = std::make_unique<HostedZone>(HostedZone{hash_name(lower.wire(), 0), {lower, std::move(root)}, outage});
  if (HostedZone* old = find(lower)) {
    zones_.replace(*old, std::move(zone));
  } else {
    zones_.insert(std::move(zone));
    ++apexes_by_size_[apex.size()];
  }
}

void ZoneDirectory::remove_zone(wire::NameView apex) {
  if (HostedZone* old = find(wire::lower_case(apex))) {
    --apexes_by_size_[apex.size()];
    zones_.erase(*old);
  }
}

const HostedZone* ZoneDirectory::zone_for(wire::NameView name, wire::RrType type) const {
  const HostedZone* parent_side = type == wire::RrType::ds ? find_closest(name.parent(), 1) : nullptr;
  return parent_side != nullptr ? parent_side : find_closest(name, 1);
}

bool ZoneDirectory::has_deeper_zone(wire::NameView name, wire::NameView apex) const {
  return find_closest(name, apex.size() + 1) != nullptr;
}

HostedZone* ZoneDirectory::find(wire::NameView apex) const {
  if (apexes_by_size_[apex.size()].load(std::memory_order_acquire) == 0) {
    return nullptr;
  }
  return zones_.find(hash_name(apex.wire(), 0), [apex](const HostedZone& zone) { return zone.version.apex == apex; });
}

const HostedZone* ZoneDirectory::find_closest(wire::NameView name, size_t least_apex_size) const {
  for (; name.size() >= least_apex_size; name = name.parent()) {
    if (const HostedZone* zone = find(name); zone != nullptr || name.is_root()) {
      return zone;
    }
  }
  return nullptr;
}

}  // namespace trihop::resolver
