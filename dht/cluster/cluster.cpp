#include "dht/cluster/cluster.h"

#include "dht/membership/greeting.h"

namespace trihop::dht {
namespace {

constexpr Duration entry_wait = 10s;
constexpr Duration entry_poll_interval = 20ms;

/// A disk that hangs, or a meeting with another history that drags on, does not keep a node from answering.
constexpr Duration longest_step_of_start = 5s;

constexpr Duration handover_poll_interval = 100ms;

/// Time for a dead holder to be replaced comes on top of this.
constexpr Duration handover_patience = 30s;

NodeSettings with_recorded_weight(const ClusterOptions& options, const Charter& charter, NodeId id) {
  NodeSettings settings = options.node;
  if (const auto recorded = charter.members.find(id); recorded != charter.members.end() && !options.weight_is_stated) {
    settings.weight = recorded->second.weight;
  }
  return settings;
}

Task<> bounded(Clock& clock, Task<> step) {
  Scope running(clock);
  running.spawn(std::move(step));
  if (!running.empty()) {
    co_await running.task_ended().wait_for(longest_step_of_start);
  }
}

bool shares_its_address(const Charter& charter, const Peer& self) {
  return std::any_of(charter.members.begin(), charter.members.end(), [&self](const auto& member) {
    return member.first != self.id && member.second.address == self.address;
  });
}

}  // namespace

Task<Result<std::unique_ptr<Cluster>>> Cluster::open(Environment environment, ClusterOptions options,
                                                     DiskContents contents, Ledger::Application& application,
                                                     BlockOwner& owner) {
  Result<Enrolment> enrolment = co_await enrol(environment, options.enrolment, options.node.weight, contents);
  if (!enrolment) {
    co_return tl::unexpected(enrolment.error());
  }
  Result<DecisionVote> vote = Keeper::load_vote(contents);
  if (!vote) {
    co_return tl::unexpected(vote.error());
  }
  auto ledger =
      std::make_unique<Ledger>(environment.clock, environment.disk, contents, application, options.broken_rule);
  if (const Result<> opened = ledger->open(std::move(enrolment->catalog)); !opened) {
    co_return tl::unexpected(opened.error());
  }
  options.node = with_recorded_weight(options, ledger->charter(), enrolment->id);
  co_return std::unique_ptr<Cluster>(new Cluster(environment, std::move(options), contents, enrolment->id,
                                                 std::move(ledger), std::move(*vote), owner));
}

Cluster::Cluster(const Environment& environment, ClusterOptions options, const DiskContents& contents, NodeId id,
                 std::unique_ptr<Ledger> ledger, DecisionVote vote, BlockOwner& owner)
    : environment_(environment),
      options_(std::move(options)),
      ledger_(std::move(ledger)),
      messenger_(environment.clock, environment.network, {id, options_.enrolment.address}, environment.random.next()),
      consensus_(environment, messenger_, *ledger_, contents, std::move(vote), options_.broken_rule),
      forks_(messenger_, consensus_, options_.broken_rule),
      doorkeeper_(messenger_, consensus_, forks_, options_.broken_rule),
      store_(environment.clock, environment.disk, contents.blocks, options_.node.capacity),
      fresh_start_(environment, consensus_, store_, doorkeeper_, contents),
      link_(environment, messenger_, *ledger_, consensus_.roster, store_, options_.node, contents),
      router_(messenger_, overlay()),
      storage_(messenger_, consensus_, overlay(), router_, store_, owner, options_.abandon_after, options_.broken_rule),
      heartbeat_(messenger_, environment.random, consensus_, overlay(), options_.enrolment.seeds,
                 options_.node.upkeep_interval),
      rota_(messenger_, environment.random, consensus_, heartbeat_, options_.node),
      membership_(messenger_, environment.random, consensus_, heartbeat_, rota_, options_.node,
                  options_.weight_is_stated),
      level_rise_(messenger_, environment.random, consensus_, options_.enrolment.highest_level,
                  options_.node.upkeep_interval),
      recovery_(messenger_, environment.random, consensus_, heartbeat_, forks_, level_rise_),
      upkeep_(environment.clock) {
  environment_.network.require_level(ledger_->level());
  link_.on_share_changed = [this] { storage_.repair.review_all(); };
  ledger_->on_charter_changed = [this] { note_charter_changed(); };
  ledger_->on_stall_changed = [this] { on_stall_changed(); };
  doorkeeper_.on_copy_found = [this](const Peer& witness) {
    fresh_start_.renounce(witness);
    on_stall_changed();
  };
  doorkeeper_.on_successor = [this](const Peer& peer) { heartbeat_.note_successor(peer); };
  heartbeat_.on_outsider = [this](const Peer& peer) { forks_.note_stranger(peer); };
  forks_.host.start_over = [this](Snapshot snapshot) { return fresh_start_.adopt(std::move(snapshot)); };
  storage_.collector.is_held_back = [this] { return forks_.has_rivals() || fresh_start_.is_under_way(); };
}

void Cluster::note_charter_changed() {
  environment_.network.require_level(ledger_->level());
  consensus_.runs.forget_unless([this](NodeId node) { return ledger_->charter().members.contains(node); });
  link_.note_charter_changed();
  storage_.repair.review_all();
}

Task<> Cluster::start() {
  Scope race(environment_.clock);
  race.spawn(await_restart());
  race.spawn(catch_up_and_enter());
  if (race.size() == 2) {
    co_await race.task_ended().wait();
  }
  if (fresh_start_.is_under_way()) {
    co_await restart_due().get_within(longest_step_of_start);
  }
}

Task<> Cluster::await_restart() {
  co_await restart_due().get();
}

Task<> Cluster::catch_up_and_enter() {
  Clock& clock = environment_.clock;
  const bool is_new = !ledger_->charter().members.contains(messenger_.self().id);
  link_.start(options_.enrolment.seeds);
  consensus_.runs.save();
  co_await bounded(clock, consensus_.runs.await_saving());
  co_await greet_cluster(messenger_, consensus_, heartbeat_);
  co_await bounded(clock, forks_.await_meetings());
  upkeep_.spawn(heartbeat_.run());
  upkeep_.spawn(rota_.run());
  upkeep_.spawn(membership_.run());
  upkeep_.spawn(level_rise_.run());
  upkeep_.spawn(storage_.repair.run());
  upkeep_.spawn(storage_.repair.scrub(environment_.random));
  upkeep_.spawn(storage_.collector.run());

  // Whoever replaces disks one by one goes on to the next when this node is ready.
  const bool takes_over = shares_its_address(ledger_->charter(), messenger_.self());
  const auto has_arrived = [this, takes_over] {
    return membership_.is_entered() && (!takes_over || (!shares_its_address(ledger_->charter(), messenger_.self()) &&
                                                        overlay().settled() && storage_.repair.has_whole_share()));
  };
  const Instant deadline = clock.now() + entry_wait;
  while (is_new && !has_arrived() && clock.now() < deadline) {
    co_await ledger_->changed().wait_for(entry_poll_interval);
  }
}

Task<Result<>> Cluster::rejoin(bool is_forced) {
  co_await forks_.await_meetings();
  if (const std::optional<Peer> rival = is_forced ? forks_.any_rival() : forks_.living_rival()) {
    co_return co_await forks_.give_way_to(*rival);
  }
  if (forks_.has_rivals()) {
    co_return failure(
        "the other history lacks most of its keepers, so this node stays; to keep this history, run this on the nodes "
        "that `trihop status` names; to keep the other, start its keepers, or add --force");
  }
  if (!membership_.is_barred()) {
    co_return failure(
        "this node has not been removed, and no other history calls it, so there is nothing to rejoin; to move it to "
        "another cluster, `trihop backup` what you need, and start it with an empty folder and --join");
  }
  co_return co_await membership_.lift_bar();
}

std::vector<Problem> Cluster::problems() const {
  std::vector<Problem> problems = forks_.problems();
  const std::string here = messenger_.self().address ? to_string(messenger_.self().address) : "this node";
  if (ledger_->is_stalled()) {
    problems.push_back({"stalled", here,
                        fmt::format("it cannot read what follows decision {}, and answers SERVFAIL for hosted zones",
                                    ledger_->position()),
                        "upgrade it to the release that the other nodes run"});
  }
  if (membership_.is_barred() && !membership_.is_leaving()) {
    problems.push_back({"removed_node", here, "it was taken out of the cluster and has come back, so it has no vote",
                        "run `trihop rejoin` on it to keep it, or `trihop leave` to retire it"});
  }
  if (fresh_start_.is_under_way() && !restart_due().ready()) {
    problems.push_back(
        {"copied_folder", here,
         "its data folder is a copy or an old snapshot, and cannot be written, so it answers SERVFAIL for hosted zones",
         "make its disk writable, and it joins as a new node"});
  }
  if (store_.is_out_of_room()) {
    problems.push_back({"node_full", here,
                        fmt::format("it refuses blocks, at its --capacity of {} bytes", settings().capacity),
                        "add a node, or raise --capacity, or delete zones"});
  }
  if (store_.suspect_count() > 0) {
    problems.push_back({"blocks_unreadable", here,
                        fmt::format("{} of its blocks cannot be read", store_.suspect_count()),
                        "check its disk; the node keeps trying, and fetches other copies if there are any"});
  }
  return problems;
}

Task<Result<>> Cluster::leave(std::function<void(std::size_t)> on_progress) {
  if (const Result<> resigned = co_await membership_.resign(); !resigned) {
    co_return resigned;
  }
  if (!std::exchange(handing_over_, true)) {
    storage_.service.close();
    overlay().leave();
    storage_.repair.start_leaving();
  }
  if (const Result<> handed_over = co_await await_handover(std::move(on_progress)); !handed_over) {
    co_return handed_over;
  }
  co_return co_await membership_.withdraw();
}

Task<Result<>> Cluster::await_handover(std::function<void(std::size_t)> on_progress) {
  Clock& clock = environment_.clock;
  Instant last_progress = clock.now();
  for (std::size_t left = store_.count(); left > 0 || !overlay().settled();) {
    if (clock.now() - last_progress > handover_patience + options_.node.repair_after) {
      co_return failure(
          "the handover has stalled with {} blocks left, which stay here; see `trihop status` for nodes that are down "
          "or "
          "full, then run `trihop leave` again, or restart this node to stay",
          left);
    }
    co_await clock.sleep(handover_poll_interval);
    if (std::exchange(left, store_.count()) > store_.count()) {
      last_progress = clock.now();
      if (on_progress) {
        on_progress(left);
      }
    }
  }
  co_return {};
}

bool Cluster::settled() const {
  return link_.overlay().settled() && storage_.repair.settled() && membership_.is_entered() &&
         consensus_.follower.lag() == 0 && !consensus_.keeper.standing().has_open_vote && !is_stalled() &&
         !forks_.has_rivals();
}

}  // namespace trihop::dht
