#include "resolver/node/cluster_problems.h"

#include "resolver/node/problem_kinds.h"

namespace trihop::resolver {
namespace {

/// A node refuses a whole batch of blocks that would not fit, so it never gets to all of its capacity.
constexpr int full_percent = 90;

/// Well above the decisions that a busy cluster makes between two members' replies to one survey.
constexpr dht::Position far_behind = 100;

/// For each member that has long been silent to some, the first of those.
std::map<dht::NodeId, dht::Address> witnesses_of_silence(const ClusterStatus& status) {
  std::map<dht::NodeId, dht::Address> witnesses;
  for (const MemberStatus& member : status.members) {
    for (const dht::NodeId silent : member.account.silent) {
      witnesses.emplace(silent, member.peer.address);
    }
  }
  return witnesses;
}

/// The median, since the highest may only be that of a member that was slow to reply.
dht::Position usual_position(const ClusterStatus& status) {
  std::vector<dht::Position> positions;
  for (const MemberStatus& member : status.members) {
    if (member.report) {
      positions.push_back(member.report->position);
    }
  }
  std::sort(positions.begin(), positions.end());
  return positions.empty() ? 0 : positions[positions.size() / 2];
}

dht::Problem silence_of(const MemberStatus& member, const dht::Address& witness) {
  const std::string address = to_string(member.peer.address);
  if (member.report) {
    return problem_kind::member_down.about(address, fmt::format("it is up, but does not answer {}", to_string(witness)),
                                           "check the network between their --cluster addresses");
  }
  // By id, since a node that has replaced it may have the same address.
  return problem_kind::member_down.about(
      address, "it does not answer",
      fmt::format("start it, or check the network; if it is gone for good, run `trihop remove {}`",
                  to_string(member.peer.id)));
}

/// These come from the report, which every release gives.
void add_reported(const MemberStatus& member, dht::Position usual, std::vector<dht::Problem>& problems) {
  const NodeReport& report = *member.report;
  const std::string address = to_string(member.peer.address);
  if (report.disk_error) {
    problems.push_back(problem_kind::disk_failing.about(address, *report.disk_error,
                                                        "free some space, or mend the disk, or replace the node"));
  }
  if (report.capacity != 0 && report.bytes >= report.capacity - report.capacity / 100 * (100 - full_percent)) {
    problems.push_back(problem_kind::node_full.about(
        address, fmt::format("it holds {}% or more of its --capacity of {} bytes", full_percent, report.capacity),
        "add a node, or raise --capacity, or delete zones"));
  }
  if (report.position + far_behind < usual) {
    problems.push_back(problem_kind::member_behind.about(
        address, fmt::format("it is over {} decisions behind the others, so it serves old data", far_behind),
        "if it does not catch up, read its log, and check its disk and its network"));
  }
}

}  // namespace

std::vector<dht::Problem> problems_of(const ClusterStatus& status) {
  std::vector<dht::Problem> problems;
  const std::map<dht::NodeId, dht::Address> witnesses = witnesses_of_silence(status);
  const dht::Position usual = usual_position(status);
  for (const MemberStatus& member : status.members) {
    problems.insert(problems.end(), member.account.problems.begin(), member.account.problems.end());
    if (const auto witness = witnesses.find(member.peer.id); witness != witnesses.end()) {
      problems.push_back(silence_of(member, witness->second));
    }
    if (member.report) {
      add_reported(member, usual, problems);
    }
  }
  if (!status.has_majority) {
    problems.push_back(problem_kind::no_majority.about(
        "cluster", "most keepers are down or cannot store, so it takes no writes",
        "bring keepers back, or mend their disks; only if most are gone for good, run `trihop recover`"));
  } else if (!status.writable) {
    problems.push_back(problem_kind::no_room.about("cluster", "too few nodes have room, so it takes no new records",
                                                   "add a node, or delete zones, or raise the --capacity of the full "
                                                   "ones; or run `trihop leave` on one that is too small"));
  }
  for (const wire::Name& apex : status.damaged) {
    problems.push_back(problem_kind::zone_damaged.about(apex.to_text(), "no live node has some of its blocks",
                                                        "bring back the nodes that are down, or import it again"));
  }
  tidy(problems);
  return problems;
}

}  // namespace trihop::resolver
