#include "tools/cli/remote/zone_upload.h"

namespace trihop::tools::cli {
namespace {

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

std::string describe_zone_changes(const Json& result) {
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

}  // namespace

void ImportFlags::declare(CommandLine& line) {
  line.flag("--dry-run", dry_run, "Show what would change, and change nothing.");
  line.flag("--discard-updates", discard_updates, "Go ahead even if that takes back dynamic updates.");
}

Json ImportFlags::to_json() const {
  return {{"dry_run", dry_run}, {"discard_updates", discard_updates}};
}

void ZoneUpload::add(const std::string& source, zonefile::Report report) {
  if (const std::string diagnostics = report.to_text(); !diagnostics.empty()) {
    node_.progress().clear();
    fmt::print(stderr, "{}", diagnostics);
  }
  if (!report.zone) {
    ++faulty_;
    return;
  }
  if (const auto [first, is_new] = sources_.emplace(report.zone->origin, source); !is_new) {
    node_.progress().clear();
    fmt::print(stderr, "{}: {} is also the zone of {}; give only one of them\n", source, first->first, first->second);
    ++faulty_;
    return;
  }
  names_.push_back(report.zone->origin.to_text());
  records_.push_back(std::move(report.zone->records).into_bytes());
}

Exit ZoneUpload::send(std::string_view operation, Json arguments) {
  if (faulty_ > 0) {
    node_.progress().clear();
    return dht::failure("nothing was changed, because of the faults above in {}", count_of(faulty_, "zone"));
  }
  arguments["zones"] = std::move(names_);
  return print_zone_changes(node_, node_.call(operation, arguments, {.attachments = std::move(records_)}));
}

Exit print_zone_changes(const RemoteNode& node, const dht::Result<Json>& result) {
  if (result) {
    for (const Json& warning : result->at("warnings")) {
      fmt::print(stderr, "warning: {}\n", warning.get<std::string>());
    }
  }
  return node.print(result, describe_zone_changes);
}

}  // namespace trihop::tools::cli
