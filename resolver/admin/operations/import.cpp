#include "resolver/admin/operations/import.h"

#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/import_warnings.h"
#include "resolver/node/node.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

/// Past this many zones, a result has counts but no sample records.
constexpr size_t most_zones_with_samples = 100;

Json record_lines(const wire::RecordList& records) {
  return array_of(records, [](const wire::RecordView& record) { return wire::to_text(record); });
}

Json report_json(const ImportReport& report, bool with_samples) {
  constexpr std::array outcomes = {"created", "replaced", "unchanged"};
  Json json{{"zone", report.apex.to_text()},
            {"outcome", outcomes.at(static_cast<size_t>(report.outcome))},
            {"version", report.version},
            {"serial", report.serial},
            {"records", report.record_count}};
  if (report.old_serial) {
    json["previous_serial"] = *report.old_serial;
  }
  if (report.changes) {
    json["added"] = report.changes->added;
    json["removed"] = report.changes->removed;
    if (with_samples) {
      json["some_added"] = record_lines(report.changes->samples.added);
      json["some_removed"] = record_lines(report.changes->samples.removed);
    }
  }
  return json;
}

/// Checks every record, which is work for the worker.
dht::Result<std::vector<ZoneImport>> unpack_zones(std::vector<wire::Name> apexes, std::vector<dht::Bytes> attachments) {
  std::vector<ZoneImport> zones;
  for (size_t index = 0; index < apexes.size(); ++index) {
    wire::Result<wire::RecordList> records = wire::RecordList::from_bytes(std::move(attachments[index]));
    if (!records) {
      return dht::failure("{}: {}", apexes[index], records.error());
    }
    zones.push_back({std::move(apexes[index]), std::move(*records)});
  }
  return zones;
}

}  // namespace

dht::Result<Json> import_json(const dht::Result<ImportResult>& result, bool dry_run) {
  if (!result) {
    return tl::unexpected(result.error());
  }
  Json zones = Json::array();
  Json warnings = Json::array();
  bool any_changed = false;
  for (const ImportReport& report : result->zones) {
    zones.push_back(report_json(report, result->zones.size() <= most_zones_with_samples));
    for (std::string& warning : warnings_about(report)) {
      warnings.push_back(std::move(warning));
    }
    any_changed |= report.outcome != ImportReport::Outcome::unchanged;
  }
  return Json{{"dry_run", dry_run},
              {"zones", std::move(zones)},
              {"warnings", std::move(warnings)},
              {"blocks_sent", result->blocks_sent},
              {"bytes_sent", result->bytes_sent},
              {"blocks_restored", any_changed ? 0 : result->blocks_sent}};
}

Reply import_zones(Services& services, Request& request) {
  return import_attached(services, request, Secondaries::refuse);
}

Reply import_attached(Services& services, Request& request, Secondaries secondaries) {
  Arguments in(request.arguments);
  std::vector<wire::Name> apexes = in.names("zones");
  ImportOptions options{.dry_run = in.flag("dry_run"), .discard_updates = in.flag("discard_updates")};
  options.on_progress = [&request](std::string sentence) { request.caller.progress(std::move(sentence)); };
  if (apexes.size() != request.attachments.size()) {
    in.refuse("zones", "it must name one zone for each attachment");
  }
  if (!in.ok()) {
    co_return in.fault();
  }
  request.caller.progress("building blocks");
  const auto unpacking = services.node.environment().worker.run(
      [apexes = std::move(apexes), attachments = std::move(request.attachments)]() mutable {
        return unpack_zones(std::move(apexes), std::move(attachments));
      });
  dht::Result<std::vector<ZoneImport>> zones = co_await unpacking.take();
  if (!zones) {
    co_return tl::unexpected(zones.error());
  }
  std::erase_if(*zones, [&services, secondaries](const ZoneImport& zone) {
    const ZoneEntry* entry = services.node.catalog().find(zone.apex);
    return secondaries == Secondaries::pass_over && entry != nullptr && entry->access.is_secondary();
  });
  const dht::Result<ImportResult> result = co_await services.node.importer().import(std::move(*zones), options);
  co_return import_json(result, options.dry_run);
}

Reply roll_back_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  const std::optional<uint64_t> version = in.optional_number("version");
  if (!in.ok()) {
    co_return in.fault();
  }
  const dht::Result<ImportResult> result = co_await services.node.commands().roll_back(apex, version);
  if (const ZoneEntry* zone = services.node.catalog().find(apex); !result && zone != nullptr) {
    const uint64_t wanted = version.value_or(zone->current().number - 1);
    const bool is_earlier = wanted >= zone->versions.front().number && wanted < zone->current().number;
    co_return request.fail(is_earlier ? Blame::cluster : Blame::absence, result.error());
  }
  co_return import_json(result, false);
}

}  // namespace trihop::resolver::admin
