#include "resolver/admin/operations/parts/kept_versions.h"

#include "resolver/write/commit/zone_commands.h"

namespace trihop::resolver::admin {

dht::Result<const ZoneEntry*> find_zone(Request& request, const Catalog& catalog, const wire::Name& apex) {
  if (const ZoneEntry* zone = catalog.find(apex)) {
    return zone;
  }
  return request.fail(Blame::absence, no_such_zone(apex).value());
}

dht::Result<KeptVersion> find_version(Request& request, const Catalog& catalog, const wire::Name& apex,
                                      std::optional<uint64_t> number) {
  const dht::Result<const ZoneEntry*> found = find_zone(request, catalog, apex);
  if (!found) {
    return tl::unexpected(found.error());
  }
  const ZoneEntry* zone = *found;
  for (const KeptVersion& version : zone->versions) {
    if (version.number == number.value_or(zone->current().number)) {
      return version;
    }
  }
  return request.fail(Blame::absence, fmt::format("{} keeps only versions {} to {}", apex,
                                                  zone->versions.front().number, zone->current().number));
}

tl::unexpected<std::string> cannot_read(Request& request, wire::NameView apex, std::string_view why) {
  return request.fail(Blame::cluster, fmt::format("cannot read all of {}: {}. See `trihop status`", apex, why));
}

}  // namespace trihop::resolver::admin
