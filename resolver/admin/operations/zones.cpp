#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

Json version_json(const wire::Name& apex, const ZoneEntry& zone, const KeptVersion& version) {
  const ZoneRoot& root = version.root;
  return {{"zone", apex.to_text()},
          {"version", version.number},
          {"serial", root.serial},
          {"records", root.record_count},
          {"time", version.unix_seconds},
          {"cause", resolver::to_text(version.cause)},
          {"dnssec", root.is_signed ? Json(root.nsec3 ? "NSEC3" : "NSEC") : Json()},
          {"secondary", zone.access.is_secondary()}};
}

}  // namespace

Reply list_zones(Services& services, Request& request) {
  Arguments in(request.arguments);
  const std::string search = in.optional_text("search").value_or("");
  const std::optional<wire::Name> only = in.has("only") ? std::optional(in.name("only")) : std::nullopt;
  const uint64_t limit = in.count("limit", max_page_size).value_or(UINT64_MAX);
  const wire::Name first = in.has("cursor") ? in.name("cursor") : wire::Name();
  if (!in.ok()) {
    co_return in.fault();
  }
  const auto& all = services.node.catalog().zones();
  const auto [begin, end] = only ? all.equal_range(*only) : std::pair(all.begin(), all.end());
  Json zones = Json::array();
  Json next;
  size_t total = 0;
  for (auto entry = begin; entry != end; ++entry) {
    const auto& [apex, zone] = *entry;
    if (!search.empty() && !matches_search(apex.to_text(), search)) {
      continue;
    }
    ++total;
    if (!next.is_null() || apex < first) {
      continue;
    }
    if (zones.size() < limit) {
      zones.push_back(version_json(apex, zone, zone.current()));
    } else {
      next = apex.to_text();
    }
  }
  co_return Json{{"zones", std::move(zones)}, {"total", total}, {"next", std::move(next)}};
}

Reply show_zone_version(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = wire::lower_case(in.name("zone"));
  const ZoneEntry* zone = services.node.catalog().find(apex);
  if (!in.ok() || zone == nullptr) {
    co_return in.ok() ? no_such_zone(apex) : in.fault();
  }
  co_return version_json(apex, *zone, zone->current());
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
    versions.insert(versions.begin(), version_json(apex, *zone, version));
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
  request.blame = Blame::cluster;
  co_return deleted.map([&apex] { return Json{{"zone", apex.to_text()}}; });
}

}  // namespace trihop::resolver::admin
