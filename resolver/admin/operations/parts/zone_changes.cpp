#include "resolver/admin/operations/parts/zone_changes.h"

#include <map>
#include "resolver/admin/operations/parts/import_warnings.h"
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

/// Past this many zones, each gets one line and those that are unchanged none.
constexpr std::size_t most_zones_in_detail = 10;

std::string describe_changed_records(const Json& zone) {
  std::string text;
  std::uint64_t unlisted = number_at(zone, "added") + number_at(zone, "removed");
  for (const auto& [key, mark] : {std::pair{"some_removed", '-'}, std::pair{"some_added", '+'}}) {
    for (const Json& record : zone.value(key, Json::array())) {
      text += fmt::format("  {} {}\n", mark, record.get<std::string>());
      --unlisted;
    }
  }
  return unlisted == 0 ? text : text + fmt::format("  and {} more\n", with_commas(unlisted));
}

std::string describe_zone_change(const Json& zone, bool in_detail) {
  const std::string name = text_at(zone, "zone");
  const std::string outcome = text_at(zone, "outcome");
  if (outcome == "replaced" && zone.contains("added")) {
    return fmt::format("{} replaced: serial {} -> {}, {} added, {} removed\n{}", name, text_at(zone, "previous_serial"),
                       text_at(zone, "serial"), count_of(number_at(zone, "added"), "record"),
                       with_commas(number_at(zone, "removed")), in_detail ? describe_changed_records(zone) : "");
  }
  if (outcome == "unchanged" && !in_detail) {
    return "";
  }
  return fmt::format("{} {}: serial {}, {}\n", name, outcome, text_at(zone, "serial"),
                     count_of(number_at(zone, "records"), "record"));
}

}  // namespace

Schema ZoneReplacement::result_schema() const {
  using namespace shape;
  Schema zone =
      object({text("zone"), text("outcome").one_of({"created", "replaced", "unchanged"}), integer("version"),
              integer("serial"), integer("records"), integer("previous_serial").if_any(), integer("added").if_any(),
              integer("removed").if_any(), list("some_added", text(), "Up to 20, as master file lines.").if_any(),
              list("some_removed", text()).if_any()});
  return object({boolean("dry_run"), list("zones", std::move(zone)), list("warnings", text()), integer("blocks_sent"),
                 integer("bytes_sent"), integer("blocks_restored")})
      .called("Imported");
}

std::string ZoneReplacement::in_words(const Json& result) const {
  const Json& zones = result.at("zones");
  std::string text;
  std::map<std::string, std::size_t> outcomes;
  for (const Json& zone : zones) {
    text += describe_zone_change(zone, zones.size() <= most_zones_in_detail);
    ++outcomes[text_at(zone, "outcome")];
  }
  if (zones.size() != 1) {
    text += fmt::format("{}: {} created, {} replaced, {} unchanged\n", count_of(zones.size(), "zone"),
                        with_commas(outcomes["created"]), with_commas(outcomes["replaced"]),
                        with_commas(outcomes["unchanged"]));
  }
  if (const std::uint64_t restored = number_at(result, "blocks_restored"); restored > 0) {
    text += fmt::format("Restored the missing copies of {}.\n", count_of(restored, "block"));
  }
  return result.value("dry_run", false) ? text + "This was a dry run: nothing was changed.\n" : text;
}

void ZoneReplacement::declare_dry_run(Declaration& it) {
  it.flag("dry_run", options_.dry_run, "Show what would change, and change nothing.");
}

void ZoneReplacement::declare_discard_updates(Declaration& it) {
  it.flag("discard_updates", options_.discard_updates, "Go ahead even if that takes back dynamic updates.");
}

dht::Result<Json> ZoneReplacement::report(Request& request, const ImportOutcome& outcome) const {
  if (!outcome) {
    return request.fail(outcome.error());
  }
  Json zones = Json::array();
  Json warnings = Json::array();
  bool any_changed = false;
  for (const ImportReport& zone : outcome->zones) {
    zones.push_back(report_json(zone, outcome->zones.size() <= most_zones_with_samples));
    for (std::string& warning : warnings_about(zone)) {
      warnings.push_back(std::move(warning));
    }
    any_changed |= zone.outcome != ImportReport::Outcome::unchanged;
  }
  return Json{{"dry_run", options_.dry_run},       {"zones", std::move(zones)},
              {"warnings", std::move(warnings)},   {"blocks_sent", outcome->blocks_sent},
              {"bytes_sent", outcome->bytes_sent}, {"blocks_restored", any_changed ? 0 : outcome->blocks_sent}};
}

}  // namespace trihop::resolver::admin
