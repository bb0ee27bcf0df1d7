#include "resolver/node/status.h"

#include "resolver/node/cluster_problems.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/zone/links.h"

namespace trihop::resolver {
namespace {

constexpr dht::Duration report_timeout = std::chrono::seconds(1);

/// For a member that has already been silent for longer than report_timeout.
constexpr dht::Duration least_absent_timeout = std::chrono::milliseconds(100);

/// Keeps a report small. The rest are named once these are healed.
constexpr size_t max_damaged_named = 1000;
constexpr size_t max_regions_sketched = 1024;

/// The one release that gives a report but no account.
constexpr std::string_view first_release = "0.1.0";

}  // namespace

struct StatusService::AskReport {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::reports, 1);
  using Reply = NodeReport;
};

struct StatusService::AskAccount {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::reports, 3);
  using Reply = NodeAccount;

  static auto numbered(auto& /*self*/) { return std::tuple(); }
};

StatusService::StatusService(dht::Cluster& cluster, const Catalog& catalog, std::string release)
    : cluster_(cluster),
      catalog_(catalog),
      release_(std::move(release)),
      cluster_problems_(problems_.add([&cluster] { return cluster.problems(); })),
      service_(cluster.messenger()) {
  service_.serve(this, &StatusService::on_ask);
  service_.answer<AskAccount>([this](const dht::Peer&, const AskAccount&) { return own_account(); });
}

NodeReport StatusService::own_report() const {
  const dht::Ledger& ledger = cluster_.consensus().ledger;
  const dht::Storage& storage = cluster_.storage();
  NodeReport report{.position = ledger.position(),
                    .settled = cluster_.settled(),
                    .has_whole_share = cluster_.overlay().settled() && storage.repair.has_whole_share(),
                    .blocks = storage.store.count(),
                    .bytes = storage.store.bytes(),
                    .capacity = cluster_.settings().capacity,
                    .repair_backlog = storage.repair.backlog(),
                    .disk_error = ledger.disk_error() ? ledger.disk_error() : storage.store.write_error(),
                    .regions = cluster_.overlay().sketch()};
  report.regions.resize(std::min(report.regions.size(), max_regions_sketched));
  for (const dht::GroupId group : storage.repair.groups_with_losses()) {
    const wire::Name* apex = catalog_.apex_of(group);
    if (apex != nullptr && report.damaged.size() < max_damaged_named &&
        storage.repair.is_damaged(root_blocks(group, catalog_.find(*apex)->current().root))) {
      report.damaged.push_back(*apex);
    }
  }
  return report;
}

NodeAccount StatusService::own_account() const {
  const dht::Roster& roster = cluster_.consensus().roster;
  NodeAccount account{release_, dht::latest_level, problems_.collect(roster.self().address)};
  for (const dht::Peer& peer : roster.others()) {
    if (cluster_.messenger().health().silent_for(peer.id) >= member_down_after &&
        !cluster_.forks().has_problem_with(peer.address)) {
      account.silent.push_back(peer.id);
    }
  }
  account.is_out_of_room = cluster_.storage().store.is_out_of_room();
  return account;
}

dht::Task<ClusterStatus> StatusService::survey() {
  const dht::Consensus& consensus = cluster_.consensus();
  const dht::Charter& charter = consensus.ledger.charter();
  const dht::NodeId self = consensus.roster.self().id;
  ClusterStatus status{charter.overlay, consensus.ledger.level()};
  for (const auto& [id, member] : charter.members) {
    status.members.push_back(
        {consensus.roster.peer(id), member.weight, id == self, charter.is_keeper(id), member.leaving});
  }
  if (!charter.members.contains(self)) {
    status.members.push_back({consensus.roster.self(), cluster_.settings().weight, true});
  }
  std::stable_sort(status.members.begin(), status.members.end(),
                   [](const MemberStatus& a, const MemberStatus& b) { return a.peer.address < b.peer.address; });

  dht::Scope calls(cluster_.messenger().clock());
  for (MemberStatus& member : status.members) {
    calls.spawn(ask(member));
  }
  co_await calls.join();
  for (MemberStatus& member : status.members) {
    // This comes last, so that it counts no member as silent that has just replied.
    if (member.is_self) {
      member.account = own_account();
    }
  }
  conclude(status);
  status.problems = problems_of(status);
  co_return status;
}

dht::Task<bool> StatusService::is_sound() {
  const ClusterStatus status = co_await survey();
  const auto is_whole = [this](const MemberStatus& member) {
    return member.report ? member.report->has_whole_share : member.silent_for >= cluster_.settings().repair_after;
  };
  co_return std::all_of(status.members.begin(), status.members.end(), is_whole);
}

dht::Task<dht::Result<NodeReport>> StatusService::on_ask(dht::Peer /*from*/, AskReport /*ask*/) {
  // Looking for lost blocks once more is work that this very question starts.
  const bool was_settled = cluster_.settled();
  co_await cluster_.storage().repair.recheck_losses();
  NodeReport report = own_report();
  report.settled |= was_settled && !report.damaged.empty();
  co_return report;
}

dht::Task<> StatusService::ask(MemberStatus& member) {
  dht::Messenger& messenger = cluster_.messenger();
  const dht::PeerHealth& health = messenger.health();
  const dht::NodeId id = member.peer.id;
  const dht::Duration timeout =
      health.silent_for(id) > report_timeout ? least_absent_timeout + health.patience(id) : report_timeout;
  dht::Result<NodeAccount> account = dht::failure("it was not asked");
  dht::Scope alongside(messenger.clock());
  if (!member.is_self) {
    const AskAccount account_request;
    alongside.spawn_into(account, messenger.call(member.peer, account_request, timeout));
  }
  const AskReport request;
  dht::Result<NodeReport> report = co_await messenger.call(member.peer, request, timeout);
  co_await alongside.join();
  if (report) {
    member.report = std::move(*report);
    member.account = std::move(account).value_or(NodeAccount{std::string(first_release), dht::first_level});
  } else if (member.is_self) {
    member.report = own_report();
  }
  member.silent_for = health.silent_for(id);
  member.round_trip = health.round_trip(id);
}

void StatusService::conclude(ClusterStatus& status) const {
  // The keepers may have changed while the members were being asked.
  const dht::Charter& charter = cluster_.consensus().ledger.charter();
  for (MemberStatus& member : status.members) {
    member.is_keeper = charter.is_keeper(member.peer.id);
  }
  const auto count = [&status](auto test) -> size_t {
    return std::count_if(status.members.begin(), status.members.end(), test);
  };
  const auto is_fit = [](const MemberStatus& member) {
    return member.report && !member.report->disk_error &&
           std::ranges::count(member.account.problems, problem_kind::stalled.name, &dht::Problem::kind) == 0;
  };
  const size_t keepers = charter.keepers.size();
  const size_t fit_keepers = count([&](const MemberStatus& member) { return member.is_keeper && is_fit(member); });
  const size_t live_keepers = count([](const MemberStatus& member) { return member.is_keeper && member.report; });
  const size_t spares = count([&](const MemberStatus& member) {
    return !member.is_keeper && !member.is_leaving && !charter.is_barred(member.peer.id) && is_fit(member);
  });
  const bool keeper_change_is_due = spares > 0 && live_keepers < dht::max_keepers;

  status.own = *std::find_if(status.members.begin(), status.members.end(), [](const auto& member) {
                  return member.is_self;
                })->report;
  status.zones = catalog_.zones().size();
  status.has_majority = fit_keepers >= dht::majority_of(keepers);
  const size_t with_room = count([&](const MemberStatus& member) {
    return is_fit(member) && !member.is_leaving && !member.account.is_out_of_room;
  });
  status.writable = status.has_majority && with_room >= cluster_.storage().uploader.copies_required();
  status.settled = !keeper_change_is_due;
  std::set<wire::Name> damaged;
  for (const MemberStatus& member : status.members) {
    if (member.report) {
      ++status.live_members;
      status.settled &= member.report->settled && member.report->position == status.own.position;
      damaged.insert(member.report->damaged.begin(), member.report->damaged.end());
    } else {
      // Its copies are due to be rebuilt, whether or not its fellow holders have noticed yet.
      status.settled &= member.silent_for >= cluster_.settings().repair_after;
    }
  }
  status.damaged.assign(damaged.begin(), damaged.end());
}

}  // namespace trihop::resolver
