#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/kept_versions.h"
#include "resolver/admin/operations/parts/listing.h"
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

Schema version_schema() {
  using namespace shape;
  return object({text("zone"), integer("version"), integer("serial"), integer("records"),
                 integer("time", "Seconds since 1970."),
                 text("cause").one_of({"import", "update", "rollback", "transfer"}),
                 text("dnssec", "NSEC or NSEC3; null if unsigned. A signed zone changes only by import.").or_null(),
                 boolean("secondary", "It follows an outside primary, and cannot be changed here.")})
      .called("Version");
}

Table::Row version_row(std::string first, const Json& version) {
  return {std::move(first), text_at(version, "serial"), with_commas(number_at(version, "records")),
          time_text(static_cast<std::int64_t>(number_at(version, "time")))};
}

class ListZones final : public Operation {
  void declare(Declaration& it) override {
    it.is("zone.list", Right::read, "List the zones.");
    it.command(Topic::zones);
    it.example("--json");
    it.at(Method::get, "/zones", "listZones", "They come in canonical order.").keeps_to_token_zone = true;
    it.field("search", search_, "Text that the zone's name must contain, in any case.");
    it.field("limit", limit_, fmt::format("Default: {}.", usual_page_size)).within(1, max_page_size);
    it.field("cursor", first_, cursor_help);
  }

  Reply perform(Services& services, Request& request) override {
    // The command prints them all.
    const uint64_t limit = limit_.value_or(request.token == nullptr ? UINT64_MAX : usual_page_size);
    const wire::Name* only = token_zone(request);
    const auto& all = services.node.catalog().zones();
    const auto [begin, end] = only != nullptr ? all.equal_range(*only) : std::pair(all.begin(), all.end());
    Json zones = Json::array();
    Json next;
    size_t total = 0;
    for (auto entry = begin; entry != end; ++entry) {
      const auto& [apex, zone] = *entry;
      if (!search_.empty() && !matches_search(apex.to_text(), search_)) {
        continue;
      }
      ++total;
      if (!next.is_null() || apex < first_) {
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

  Schema result_schema() const override {
    using namespace shape;
    return object(
        {list("zones", version_schema()), integer("total", "How many match, on all pages."), next_page_schema()});
  }

  std::string in_words(const Json& result) const override {
    Table table({"ZONE", ">SERIAL", ">RECORDS", "CHANGED", "DNSSEC"});
    for (const Json& zone : result.at("zones")) {
      Table::Row row = version_row(text_at(zone, "zone"), zone);
      row.push_back(text_at(zone, "dnssec"));
      table.add(std::move(row));
    }
    return result.at("zones").empty() ? "There are no zones yet. Add one with `trihop import FILE`.\n"
                                      : table.to_text();
  }

  std::string search_;
  std::optional<uint64_t> limit_;
  wire::Name first_;
};

class ShowZoneVersion final : public Operation {
  void declare(Declaration& it) override {
    it.is("zone.version", Right::read, "Show a zone's current version.");
    it.at(Method::get, "/zones/{zone}", "getZone");
    it.zone(zone_);
  }

  Reply perform(Services& services, Request& request) override {
    const dht::Result<const ZoneEntry*> zone = find_zone(request, services.node.catalog(), zone_);
    co_return zone.map(
        [this](const ZoneEntry* entry) { return version_json(wire::lower_case(zone_), *entry, entry->current()); });
  }

  Schema result_schema() const override { return version_schema(); }

  wire::Name zone_;
};

class ShowZoneHistory final : public Operation {
  void declare(Declaration& it) override {
    it.is("zone.history", Right::read, "List the versions of a zone that are kept.");
    it.command(Topic::zones, "The newest comes first.");
    it.example("example.com");
    it.at(Method::get, "/zones/{zone}/history", "listVersions", "The newest comes first.");
    it.zone(zone_);
  }

  Reply perform(Services& services, Request& request) override {
    co_return find_zone(request, services.node.catalog(), zone_).map([this](const ZoneEntry* zone) {
      Json versions = Json::array();
      for (const KeptVersion& version : zone->versions) {
        versions.insert(versions.begin(), version_json(zone_, *zone, version));
      }
      return Json{{"versions", std::move(versions)}};
    });
  }

  Schema result_schema() const override { return shape::object({shape::list("versions", version_schema())}); }

  std::string in_words(const Json& result) const override {
    Table table({">VERSION", ">SERIAL", ">RECORDS", "MADE", "BY"});
    for (const Json& version : result.at("versions")) {
      Table::Row row = version_row(text_at(version, "version"), version);
      row.push_back(text_at(version, "cause"));
      table.add(std::move(row));
    }
    return table.to_text();
  }

  wire::Name zone_;
};

class RemoveZone final : public Operation {
  void declare(Declaration& it) override {
    it.is("zone.delete", Right::write, "Delete a zone, with its history.");
    it.command(Topic::zones, "This cannot be undone, so `trihop export` it first if in doubt.");
    it.example("example.com");
    it.at(Method::remove, "/zones/{zone}", "deleteZone");
    it.zone(zone_);
  }

  Reply perform(Services& services, Request& request) override {
    const dht::Result<> deleted = co_await services.node.commands().delete_zone(zone_);
    if (!deleted) {
      co_return request.fail(Blame::cluster, deleted.error());
    }
    co_return Json{{"zone", zone_.to_text()}};
  }

  Schema result_schema() const override { return shape::object({shape::text("zone")}); }
  std::string in_words(const Json& result) const override { return text_at(result, "zone") + " deleted\n"; }

  wire::Name zone_;
};

}  // namespace

OperationList zones_operations() {
  return list_of<ListZones, ShowZoneVersion, ShowZoneHistory, RemoveZone>();
}

}  // namespace trihop::resolver::admin
