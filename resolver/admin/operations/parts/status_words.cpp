#include "resolver/admin/operations/parts/status_words.h"

#include <map>

namespace trihop::resolver::admin {
namespace {

/// One loss can damage a thousand zones, which would push all else off the screen.
constexpr size_t most_problems_shown_of_a_kind = 10;

std::string describe_health(const Json& status) {
  return fmt::format(
      "{}, {}", status.value("settled", false) ? "settled" : "settling",
      status.value("writable", false) ? "takes writes" : "TAKES NO WRITES: too many nodes are down or cannot store");
}

std::string describe_use(const Json& member) {
  const std::uint64_t bytes = number_at(member, "bytes");
  const std::uint64_t capacity = number_at(member, "capacity");
  return capacity == 0 ? size_text(bytes)
                       : fmt::format("{} ({:.0f}% of {})", size_text(bytes), 100 * member.value("utilisation", 0.0),
                                     size_text(capacity));
}

Table::Row member_row(const Json& member) {
  const bool is_up = member.value("up", false);
  const bool is_self = member.value("self", false);
  std::string state = fmt::format("DOWN {:.0f} s", member.value("silent_seconds", 0.0));
  if (is_up) {
    state = member.value("leaving", false) ? "leaving" : (member.value("settled", false) ? "up" : "settling");
  }
  const bool is_timed = is_up && !is_self && member.contains("round_trip_ms");
  return {(is_self ? "* " : "  ") + address_text(member.at("address")),
          text_at(member, "id"),
          state,
          member.value("keeper", false) ? "yes" : "",
          fmt::format("{:g}", member.value("weight", 1.0)),
          is_up ? with_commas(number_at(member, "blocks")) : "",
          is_up ? describe_use(member) : "",
          is_timed ? fmt::format("{:.1f} ms", member.value("round_trip_ms", 0.0)) : "",
          member.contains("release")
              ? fmt::format("{} (level {})", text_at(member, "release"), text_at(member, "level"))
              : ""};
}

std::string describe_problems(const Json& problems) {
  if (problems.empty()) {
    return "";
  }
  std::string text = fmt::format("\nPROBLEMS ({})\n", with_commas(problems.size()));
  std::map<std::string, size_t> counts;
  size_t left_out = 0;
  for (const Json& problem : problems) {
    if (++counts[text_at(problem, "kind")] > most_problems_shown_of_a_kind) {
      ++left_out;
      continue;
    }
    text += fmt::format("  {}: {}\n    Cause  {}\n    Cure   {}\n", text_at(problem, "kind"),
                        text_at(problem, "subject"), text_at(problem, "cause"), text_at(problem, "cure"));
  }
  if (left_out > 0) {
    text += fmt::format("  and {} more of these kinds, which --json lists\n", with_commas(left_out));
  }
  return text;
}

}  // namespace

std::string describe_status(const Json& status) {
  if (!status.value("ready", false)) {
    return "";
  }
  const Json& members = status.at("members");
  Table summary;
  summary.add({"Cluster", fmt::format("{} of {} up, {}", text_at(status, "nodes"), count_of(members.size(), "node"),
                                      describe_health(status))});
  summary.add({"Overlay",
               fmt::format("{}, {}", text_at(status, "overlay"), count_of(number_at(status, "replicas"), "replica"))});
  // A node of the first release does not say.
  summary.add({"Level", std::to_string(status.value("level", 1))});
  summary.add({"Zones", with_commas(number_at(status, "zones"))});
  summary.add({"Answering on", list_at(status, "listen")});
  if (!status.contains("problems")) {
    summary.add({"Problems",
                 "NOT KNOWN to this node's release; ask a newer node, or see `damaged` and `disk_error` in --json"});
  }
  Table table({"  NODE", "ID", "STATE", "KEEPER", ">WEIGHT", ">BLOCKS", ">STORED", ">ROUND TRIP", "RELEASE"});
  for (const Json& member : members) {
    table.add(member_row(member));
  }
  return summary.to_text() + "\n" + table.to_text() + describe_problems(status.value("problems", Json::array()));
}

}  // namespace trihop::resolver::admin
