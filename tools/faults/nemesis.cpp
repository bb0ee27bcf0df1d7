#include "tools/faults/nemesis.h"

#include "resolver/zone/links.h"
#include "tools/faults/census.h"

namespace trihop::tools::faults {
namespace {

constexpr size_t max_simulated_hosts = 10;
constexpr dht::Duration usual_longest_sync = 2ms;

}  // namespace

Nemesis::Nemesis(World& world, History& history, std::function<void(const SimulatedHost&)> on_amnesia)
    : world_(world),
      history_(history),
      on_amnesia_(std::move(on_amnesia)),
      usual_(world.cluster.fabric().conditions()) {}

void Nemesis::strike() {
  using Fault = void (Nemesis::*)();
  static const std::vector<Fault> faults{
      &Nemesis::crash_some, &Nemesis::crash_some,   &Nemesis::crash_some, &Nemesis::partition,
      &Nemesis::partition,  &Nemesis::fill_disk,    &Nemesis::slow_disk,  &Nemesis::degrade_network,
      &Nemesis::rot_copy,   &Nemesis::destroy_host, &Nemesis::jump_clock, &Nemesis::join,
      &Nemesis::leave,      &Nemesis::fail_reads,
  };
  if (world_.random().chance(0.1)) {
    hang(random_host(), random_span());
  } else {
    (this->*world_.random().pick(faults))();
  }
}

void Nemesis::trial() {
  std::vector<SimulatedHost*> up = world_.cluster.hosts_up();
  world_.random().shuffle(up);
  switch (world_.random().below(5)) {
    case 0:
      for (uint64_t count = 1 + world_.random().below(5); count > 0; --count) {
        join();
      }
      break;
    case 1:
      leave();
      break;
    case 2:
      for (SimulatedHost* host : up) {
        crash(*host);
        world_.simulator().run_for(world_.random().between(0s, 1s));
        restart(*host);
        world_.simulator().run_until([host] { return host->is_up(); }, 1min);
      }
      break;
    case 3:
      world_.excused.insert(up[0]);
      hang(*up[0], random_span());
      break;
    default:
      for (size_t i = 0; i < std::min<size_t>(2, up.size() - 1); ++i) {
        crash(*up[i]);
      }
  }
  world_.simulator().run_for(8s);
  for (SimulatedHost* host : up) {
    if (!host->is_running()) {
      restart(*host);
    }
  }
}

void Nemesis::heal() {
  world_.note("all faults end");
  timers_.clear();
  world_.cluster.fabric().mend_all_cuts();
  world_.cluster.fabric().conditions() = usual_;
  world_.troubles = 0;
  world_.last_trouble = world_.now();
  for (size_t i = 0; i < world_.cluster.size(); ++i) {
    SimulatedHost& host = world_.cluster.host(i);
    host.machine.port.set_unplugged(false);
    host.machine.disk.set_full(false);
    host.machine.disk.set_unreadable(false);
    host.machine.disk.set_longest_sync(usual_longest_sync);
    const bool was_old =
        std::exchange(host.options.cluster.enrolment.highest_level, dht::latest_level) < dht::latest_level;
    if (was_old || !host.is_up() || host.node().cluster().membership().is_leaving()) {
      crash(host);
      restart(host);
    }
  }
}

void Nemesis::crash_some() {
  const double share = world_.random().chance(0.15) ? 1 : 0.1;
  const SimulatedHost* surely = &random_host();
  for (SimulatedHost* host : world_.cluster.hosts_up()) {
    if (host == surely || world_.random().chance(share)) {
      crash(*host);
      later(random_span(), [this, host] { restart(*host); });
    }
  }
}

void Nemesis::partition() {
  const bool one_way = world_.random().chance(0.4);
  const uint64_t sides = world_.random().next();
  world_.note("a {} partition cuts off nodes {:010b}", one_way ? "one-way" : "two-way",
              sides % (1U << world_.cluster.size()));
  for (dht::sim::MachineIndex from = 0; from < max_simulated_hosts; ++from) {
    for (dht::sim::MachineIndex to = 0; to < max_simulated_hosts; ++to) {
      const bool from_inside = (sides >> from & 1) != 0;
      if (from_inside != ((sides >> to & 1) != 0) && (from_inside || !one_way)) {
        world_.cluster.fabric().cut(from, to);
      }
    }
  }
  trouble_for(random_span(), [this] {
    world_.note("partitions heal");
    world_.cluster.fabric().mend_all_cuts();
  });
}

void Nemesis::degrade_network() {
  dht::sim::Fabric::Conditions& conditions = world_.cluster.fabric().conditions();
  conditions.loss = world_.random().fraction() * 0.3;
  conditions.most_delay = world_.random().between(usual_.most_delay, world_.random().chance(0.2) ? 2s : 100ms);
  world_.note("the network loses {:.0f}% and delays up to {:.3f} s", 100 * conditions.loss,
              dht::to_seconds(conditions.most_delay));
  trouble_for(random_span(), [this] { world_.cluster.fabric().conditions() = usual_; });
}

void Nemesis::hang(SimulatedHost& host, dht::Duration span) {
  world_.note("node {} falls silent for {:.1f} s", number_of(host), dht::to_seconds(span));
  host.machine.port.set_unplugged(true);
  trouble_for(span, [&host] { host.machine.port.set_unplugged(false); });
}

void Nemesis::fill_disk() {
  SimulatedHost& host = random_host();
  world_.note("node {}'s disk fills up", number_of(host));
  host.machine.disk.set_full(true);
  later(random_span(), [&host] { host.machine.disk.set_full(false); });
}

void Nemesis::fail_reads() {
  SimulatedHost& host = random_host();
  world_.note("node {}'s disk fails to read", number_of(host));
  host.machine.disk.set_unreadable(true);
  later(random_span(), [&host] { host.machine.disk.set_unreadable(false); });
}

void Nemesis::slow_disk() {
  SimulatedHost& host = random_host();
  world_.note("node {}'s disk slows down", number_of(host));
  host.machine.disk.set_longest_sync(world_.random().between(50ms, 3s));
  trouble_for(random_span(), [&host] { host.machine.disk.set_longest_sync(usual_longest_sync); });
}

void Nemesis::jump_clock() {
  constexpr int64_t day = 86400;
  SimulatedHost& host = random_host();
  world_.note("node {}'s clock jumps", number_of(host));
  host.machine.clock.jump_forward(world_.random().between(0s, world_.random().chance(0.5) ? 5s : 1h));
  host.machine.clock.set_timer_stretch(0.7 + 0.6 * world_.random().fraction());
  const int64_t shift = static_cast<int64_t>(world_.random().below(2 * day)) - day;
  host.machine.clock.shift_calendar(shift);
  trouble_for(1s, [] {});
}

void Nemesis::rot_copy() {
  history_.observe_all();
  for (const auto& [apex, versions] : history_.zones()) {
    if (has_rotted_ || !versions.back().root) {
      continue;
    }
    for (const auto& [ref, hosts] : take_census(world_, resolver::root_blocks(apex, *versions.back().root))) {
      if (hosts.size() >= 3 && world_.destroyed.empty() && world_.random().chance(0.3)) {
        SimulatedHost& host = *world_.random().pick(hosts);
        world_.note("block {:.8} rots on node {}", to_string(ref.digest), number_of(host));
        host.machine.disk.corrupt(ref.digest);
        has_rotted_ = true;
        return;
      }
    }
  }
}

void Nemesis::destroy_host() {
  SimulatedHost& host = random_host();
  if (!world_.destroyed.empty() || has_rotted_ || gone_.contains(&host) || !can_spare_a_node()) {
    return;
  }
  crash(host);
  world_.note("node {} is lost for good", number_of(host));
  gone_.insert(&host);
  world_.destroyed.insert(&host);
  world_.last_destruction = world_.now();
}

void Nemesis::join() {
  if (world_.cluster.size() < max_simulated_hosts) {
    world_.note("node {} joins", number_of(world_.cluster.add_host()));
  }
}

void Nemesis::leave() {
  SimulatedHost* host = world_.random_host_up();
  if (host != nullptr && !has_left_ && can_spare_a_node()) {
    has_left_ = true;
    world_.note("node {} starts to leave", number_of(*host));
    host->tasks().spawn(leave_and_stop(*host));
  }
}

dht::Task<> Nemesis::leave_and_stop(SimulatedHost& host) {
  const dht::Result<> left = co_await host.node().cluster().leave(nullptr);
  world_.note("node {} leaves: {}", number_of(host), left ? "done" : left.error());
  if (left) {
    gone_.insert(&host);
    later(0s, [this, &host] { crash(host); });
  } else if (world_.promises_answers) {
    world_.violate("availability: node {} could not leave a healthy cluster", number_of(host));
  }
}

void Nemesis::crash(SimulatedHost& host) {
  if (host.is_up()) {
    history_.observe(host);
    world_.note("node {} stops", number_of(host));
    if (host.node().cluster().consensus().ledger.disk_error()) {
      on_amnesia_(host);
    }
  }
  host.crash();
}

void Nemesis::restart(SimulatedHost& host) {
  if (gone_.contains(&host) || host.is_running()) {
    return;
  }
  world_.note("node {} starts", number_of(host));
  host.options.cluster.enrolment.highest_level = dht::latest_level;
  // The seeds of a node that never got to join may have gone since.
  std::vector<dht::Address>& seeds = host.options.cluster.enrolment.seeds;
  for (size_t i = 0; i < world_.cluster.size() && !dht::Journal::exists_in(host.machine.disk.contents()); ++i) {
    seeds.push_back(world_.cluster.host(i).machine.port.address());
  }
  host.start();
}

SimulatedHost& Nemesis::random_host() {
  return world_.cluster.host(world_.random().below(world_.cluster.size()));
}

dht::Duration Nemesis::random_span() {
  return world_.random().between(10ms, world_.random().chance(0.5) ? 1s : 7s);
}

/// With five keepers, one may be destroyed and another leave, and a majority is still left.
bool Nemesis::can_spare_a_node() {
  SimulatedHost* host = world_.random_host_up();
  return host != nullptr && host->node().cluster().consensus().ledger.charter().keepers.size() == dht::max_keepers;
}

void Nemesis::later(dht::Duration delay, std::function<void()> action) {
  timers_.push_back(world_.simulator().after(delay, std::move(action)));
}

void Nemesis::trouble_for(dht::Duration span, std::function<void()> undo) {
  ++world_.troubles;
  later(span, [this, undo = std::move(undo)] {
    undo();
    --world_.troubles;
    world_.last_trouble = world_.now();
  });
}

}  // namespace trihop::tools::faults
