#include "tools/faults/run.h"

#include "tools/faults/census.h"
#include "tools/faults/operator.h"

namespace trihop::tools::faults {
namespace {

constexpr dht::Duration storm_span = 25s;
constexpr int trials_per_run = 3;
constexpr int deeds_per_run = 2;

enum class Kind { storm, trials, operations };

/// Room for the slowest cure: the scrub's round of every block of a node.
constexpr dht::Duration convergence_limit = 15min;

resolver::NodeOptions node_options(const dht::OverlaySettings& overlay, dht::BrokenRule broken_rule) {
  resolver::NodeOptions options;
  options.cluster.enrolment.stated = {overlay.name, overlay.replicas, {{overlay.name, overlay.options}}};
  options.cluster.node.repair_after = 2s;
  options.cluster.abandon_after = 4s;
  options.cluster.broken_rule = broken_rule;
  return options;
}

class Run {
 public:
  Run(uint64_t seed, const resolver::NodeOptions& options)
      : world_(seed, options),
        history_(world_),
        zones_(world_, history_),
        updates_(world_),
        clients_(world_.simulator()) {}

  /// Requests in progress refer to the clients, and must end first.
  ~Run() {
    for (size_t i = 0; i < world_.cluster.size(); ++i) {
      world_.cluster.host(i).crash();
    }
  }

  RunOutcome run() {
    const double draw = world_.random().fraction();
    const Kind kind = draw < 0.45 ? Kind::storm : (draw < 0.6 ? Kind::trials : Kind::operations);
    if (found(kind)) {
      Nemesis nemesis(world_, history_, [this](const SimulatedHost& host) { zones_.forgive(host); });
      start_clients();
      if (kind == Kind::operations) {
        operations(nemesis);
      } else {
        kind == Kind::storm ? storm(nemesis) : trials(nemesis);
      }
      clients_.cancel();
      nemesis.heal();
      converge();
    }
    world_.note("{} frames", world_.cluster.fabric().frames_carried());
    return {world_.violation(), world_.fingerprint(), zones_.writes_acknowledged() + updates_.acknowledged(),
            zones_.answers_checked()};
  }

 private:
  bool found(Kind kind) {
    dht::Random& random = world_.random();
    dht::sim::Fabric::Conditions& conditions = world_.cluster.fabric().conditions();
    conditions.least_delay = 100us;
    conditions.most_delay = random.chance(0.7) ? 1ms : 20ms;
    // Mostly with no cache, which would hide a loss, and else with one so small that it keeps evicting.
    world_.cluster.options().cache_bytes = random.chance(0.7) ? 0 : 64 << 10;
    const size_t size = kind == Kind::storm ? 2 + random.below(6) : 3 + random.below(5);
    dht::Level& level = world_.cluster.options().cluster.enrolment.highest_level;
    level = random.chance(0.15) ? dht::first_level : dht::latest_level;
    world_.note("{} with {} nodes at level {}",
                std::array{"a storm", "trials", "operations"}.at(static_cast<size_t>(kind)), size, level);
    if (!world_.cluster.grow_to(size) || !zones_.import_all(*world_.random_host_up()) ||
        !updates_.create_zones(*world_.random_host_up())) {
      history_.observe_all();
      world_.violate("liveness: a healthy cluster did not settle and take its first zones");
    }
    level = dht::latest_level;
    return !world_.violation();
  }

  void start_clients() {
    clients_.spawn(keep_doing(60ms, [this](SimulatedHost& host) { zones_.start_query(host); }));
    clients_.spawn(keep_doing(1s, [this](SimulatedHost& host) {
      zones_.start_write(host);
      while (world_.random().chance(0.3)) {
        zones_.start_write(*world_.random_host_up());
      }
    }));
    clients_.spawn(keep_doing(2s, [this](SimulatedHost&) { updates_.start_burst(); }));
    clients_.spawn(keep_doing(1s, [this](SimulatedHost&) {
      history_.observe_all();
      zones_.audit();
    }));
  }

  dht::Task<> keep_doing(dht::Duration mean_pause, std::function<void(SimulatedHost&)> action) {
    while (true) {
      co_await world_.simulator().sleep(world_.random().between(0s, 2 * mean_pause));
      if (SimulatedHost* host = world_.random_host_up()) {
        action(*host);
      }
    }
  }

  void storm(Nemesis& nemesis) {
    const dht::Instant end = world_.now() + storm_span;
    const dht::Duration longest_pause = world_.random().between(1s, 6s);
    while (world_.now() < end && !world_.violation()) {
      world_.simulator().run_for(world_.random().between(0s, longest_pause));
      // Half of the faults fall in the middle of a write, which takes only a few round trips.
      if (SimulatedHost* host = world_.random_host_up(); host != nullptr && world_.random().chance(0.5)) {
        world_.random().chance(0.7) ? zones_.start_write(*host) : updates_.start_burst();
        world_.simulator().run_for(world_.random().between(0s, 10 * world_.cluster.fabric().conditions().most_delay));
      }
      nemesis.strike();
    }
  }

  void trials(Nemesis& nemesis) {
    for (int trial = 0; trial < trials_per_run && !world_.violation(); ++trial) {
      world_.promises_answers = true;
      nemesis.trial();
      clients_.cancel();
      settle();
      world_.excused.clear();
      start_clients();
    }
    world_.promises_answers = false;
  }

  void operations(Nemesis& nemesis) {
    const auto pause = [this] {
      clients_.cancel();
      settle();
    };
    Operator person(world_, history_, nemesis, {zones_, updates_, pause, [this] { start_clients(); }});
    if (world_.cluster.host(0).options.cluster.enrolment.highest_level < dht::latest_level) {
      person.upgrade();
      pause();
      start_clients();
    }
    for (int deed = 0; deed < deeds_per_run && !world_.violation(); ++deed) {
      person.act();
    }
  }

  void settle() {
    const auto is_idle = [this] {
      const std::vector<SimulatedHost*> up = world_.cluster.hosts_up();
      return std::all_of(up.begin(), up.end(), [](SimulatedHost* host) { return host->tasks().empty(); });
    };
    if (!world_.simulator().run_until(is_idle, 3min)) {
      world_.violate("liveness: a request never ended");
    } else if (!world_.cluster.settle()) {
      world_.violate("convergence: the cluster did not settle; {}", describe_unsettled());
    }
  }

  void converge() {
    if (!world_.violation()) {
      settle();
    }
    for (size_t i = 0; i < world_.cluster.size(); ++i) {
      if (const std::optional<std::string> error = world_.cluster.host(i).error()) {
        world_.violate("convergence: node {} did not start: {}", i, *error);
      }
      if (world_.cluster.host(i).fresh_starts() > 0 && !world_.tampered.contains(&world_.cluster.host(i))) {
        world_.violate("identity: node {} gave up its identity or its history for no reason", i);
      }
    }
    if (world_.violation()) {
      return;
    }
    zones_.check_all_serve_latest();
    if (!zones_.import_all(*world_.random_host_up())) {
      world_.violate("convergence: the healed cluster refused a write");
    }
    zones_.audit();
    updates_.check_outcomes();
    if (!world_.simulator().run_until([this] { return !find_misplacement(world_); }, convergence_limit, 4s)) {
      world_.violate("convergence: {}", *find_misplacement(world_));
    }
    zones_.check_all_serve_latest();
  }

  std::string describe_unsettled() {
    std::string text;
    for (SimulatedHost* host : world_.cluster.hosts_up()) {
      dht::Cluster& cluster = host->node().cluster();
      text += fmt::format("node {} is at {}{}{}; ", number_of(*host), cluster.consensus().ledger.position(),
                          cluster.overlay().settled() ? "" : ", overlay busy",
                          cluster.storage().repair.settled() ? "" : ", repair busy");
    }
    return text + find_misplacement(world_).value_or("all blocks are in place");
  }

  World world_;
  History history_;
  ZoneClients zones_;
  UpdateClients updates_;
  dht::Scope clients_;
};

}  // namespace

RunOutcome run_seed(uint64_t seed, const dht::OverlaySettings& overlay, dht::BrokenRule broken_rule) {
  return Run(seed, node_options(overlay, broken_rule)).run();
}

}  // namespace trihop::tools::faults
