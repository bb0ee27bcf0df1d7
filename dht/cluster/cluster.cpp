#include "dht/cluster/cluster.h"

namespace trihop::dht {
namespace {

constexpr Duration entry_wait = 10s;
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
  auto ledger = std::make_unique<Ledger>(environment.clock, environment.disk, contents, application);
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
      consensus_(environment, messenger_, *ledger_, std::move(vote), options_.broken_rule),
      store_(environment.clock, environment.disk, contents.blocks, options_.node.capacity),
      link_(environment, messenger_, *ledger_, consensus_.roster, store_, options_.node, contents),
      router_(messenger_, overlay()),
      storage_(messenger_, consensus_, overlay(), router_, store_, owner, options_.abandon_after, options_.broken_rule),
      heartbeat_(messenger_, environment.random, consensus_, overlay(), options_.enrolment.seeds,
                 options_.node.upkeep_interval),
      rota_(messenger_, environment.random, consensus_, heartbeat_, options_.node),
      membership_(messenger_, environment.random, consensus_, heartbeat_, rota_, options_.node,
                  options_.weight_is_stated),
      recovery_(messenger_, environment.random, consensus_),
      upkeep_(environment.clock) {
  link_.on_share_changed = [this] { storage_.repair.review_all(); };
  ledger_->on_charter_changed = [this] {
    link_.note_charter_changed();
    storage_.repair.review_all();
  };
}

Task<> Cluster::start() {
  const bool is_new = !ledger_->charter().members.contains(messenger_.self().id);
  link_.start(options_.enrolment.seeds);
  co_await heartbeat_.greet();
  upkeep_.spawn(heartbeat_.run());
  upkeep_.spawn(rota_.run());
  upkeep_.spawn(membership_.run());
  upkeep_.spawn(storage_.repair.run());
  upkeep_.spawn(storage_.repair.scrub(environment_.random));
  upkeep_.spawn(storage_.collector.run());

  const Instant deadline = environment_.clock.now() + entry_wait;
  while (is_new && !membership_.is_entered() && environment_.clock.now() < deadline) {
    co_await ledger_->changed().wait_until(deadline);
  }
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
         consensus_.follower.lag() == 0 && !consensus_.keeper.standing().has_open_vote;
}

}  // namespace trihop::dht
