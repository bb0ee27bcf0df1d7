#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

Json version_json(const wire::Name& apex, const KeptVersion& version) {
  const ZoneRoot& root = version.root;
  return {{"zone", apex.to_text()},
          {"version", version.number},
          {"serial", root.serial},
          {"records", root.record_count},
          {"time", version.unix_seconds},
          {"cause", resolver::to_text(version.cause)},
          {"dnssec", root.is_signed ? Json(root.nsec3 ? "NSEC3" : "NSEC") : Json()}};
}

}  // namespace

Reply list_zones(Services& services, Request& /*request*/) {
  Json zones = Json::array();
  for (const auto& [apex, zone] : services.node.catalog().zones()) {
    zones.push_back(version_json(apex, zone.current()));
  }
  co_return Json{{"zones", std::move(zones)}};
}

Reply show_zone_history(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  const ZoneEntry* zone = services.node.catalog().find(apex);
  if (!in.ok() || zone == nullptr) {
    co_return in.ok() ? no_such_zone(apex) : in.fault();
  }
  Json versions = Json::array();
  for (const KeptVersion& version : zone->versions) {
    versions.insert(versions.begin(), version_json(apex, version));
  }
  co_return Json{{"versions", std::move(versions)}};
}

Reply delete_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  if (!in.ok()) {
    co_return in.fault();
  }
  const dht::Result<> deleted = co_await services.node.commands().delete_zone(apex);
  co_return deleted.map([&apex] { return Json{{"zone", apex.to_text()}}; });
}

}  // namespace trihop::resolver::admin
