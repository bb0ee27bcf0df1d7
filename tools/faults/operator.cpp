#include "tools/faults/operator.h"

#include "wire/text/record_text.h"

namespace trihop::tools::faults {
namespace {

constexpr size_t most_hosts_after_cloning = 9;

dht::Ledger& ledger_of(SimulatedHost& host) {
  return host.node().cluster().consensus().ledger;
}

dht::NodeId id_of(SimulatedHost& host) {
  return host.node().cluster().messenger().self().id;
}

/// A zone that only a stray's history has, whose one text is the mark.
dht::Task<resolver::ImportOutcome> import_mark(SimulatedHost& host, const std::string& mark) {
  const wire::Name apex = wire::Name::from_text("stray.test").value();
  std::vector<resolver::ZoneImport> imports(1, {apex});
  for (const std::string& line :
       std::vector<std::string>{"@ SOA ns.invalid. admin 1 1 1 1 1", "@ NS ns.invalid.", "@ TXT " + mark}) {
    imports[0].records.append(wire::parse_record(line, apex).value());
  }
  return host.node().importer().import(std::move(imports), {});
}

}  // namespace

Operator::Operator(World& world, History& history, Nemesis& nemesis, Clients clients)
    : world_(world), history_(history), nemesis_(nemesis), clients_(std::move(clients)) {}

void Operator::act() {
  using Deed = void (Operator::*)();
  static const std::vector<Deed> deeds{
      &Operator::replace_disk,       &Operator::clone_folder,
      &Operator::put_back_snapshot,  &Operator::exchange_addresses,
      &Operator::remove_node,        &Operator::recover_in_haste,
      &Operator::recover_after_loss, &Operator::change_keepers_unheard,
  };
  wait(1s);
  ++world_.troubles;
  world_.promises_copies = false;
  (this->*world_.random().pick(deeds))();
  world_.cluster.fabric().mend_all_cuts();
  for (size_t i = 0; i < world_.cluster.size(); ++i) {
    nemesis_.restart(world_.cluster.host(i));
  }
  wait(3s);
  clients_.pause();
  --world_.troubles;
  world_.promises_copies = true;
  clients_.resume();
}

void Operator::upgrade() {
  const auto restart_with = [this](SimulatedHost& host, dht::Level level) {
    world_.note("node {} gets the release of level {}", number_of(host), level);
    nemesis_.crash(host);
    wait(500ms);
    host.options.cluster.enrolment.highest_level = level;
    host.start();
    await([&host] { return host.is_up(); }, "an upgraded node to start");
    wait(1500ms);
  };
  const Hosts hosts = keepers_first();
  for (SimulatedHost* host : hosts) {
    if (host != hosts.back() && world_.random().chance(0.3)) {
      restart_with(*host, dht::latest_level);
      if (dht::decode<uint32_t>(host->machine.disk.contents().values.at("catalog/version")) != dht::first_level) {
        world_.violate("upgrade: node {} closed its store while others were old", number_of(*host));
      }
      restart_with(*host, dht::first_level);
    }
    restart_with(*host, dht::latest_level);
  }
  await(
      [&] {
        return std::ranges::all_of(hosts, [](auto* host) { return ledger_of(*host).level() == dht::latest_level; });
      },
      "the level to rise");
}

void Operator::replace_disk() {
  const Hosts hosts = keepers_first();
  SimulatedHost& host = *world_.random().pick(hosts);
  SimulatedHost& guide = *hosts[&host == hosts[0] ? 1 : 0];
  tamper_with(host);
  host.machine.disk.wipe();
  wait(4s);
  std::vector<dht::Address>& seeds = host.options.cluster.enrolment.seeds;
  seeds.assign(world_.random().chance(0.5) ? 0 : 1, guide.machine.port.address());
  world_.note("node {} starts with an empty disk, and {} seeds", number_of(host), seeds.size());
  world_.astray.insert(&host);
  host.start();
  await_return({&host}, guide);
}

void Operator::clone_folder() {
  if (world_.cluster.size() >= most_hosts_after_cloning) {
    return;
  }
  SimulatedHost& original = *world_.random_host_up();
  SimulatedHost& twin = world_.cluster.add_machine();
  world_.tampered.insert({&original, &twin});
  const bool is_stopped = world_.random().chance(0.5);
  world_.note("node {} is cloned as node {} while it {}", number_of(original), number_of(twin),
              is_stopped ? "is down" : "runs");
  if (is_stopped) {
    nemesis_.crash(original);
  }
  twin.machine.disk.copy_from(original.machine.disk);
  SimulatedHost& first = is_stopped && world_.random().chance(0.5) ? twin : original;
  nemesis_.restart(first);
  await([&first] { return first.is_up(); }, "one of two clones to start");
  wait(3s);
}

/// The keepers that missed some writes would make a majority with the snapshot, which has forgotten them.
void Operator::put_back_snapshot() {
  const Hosts hosts = keepers_first();
  const size_t absent = (keeper_count() - 1) / 2;
  SimulatedHost& host = *hosts[absent];
  dht::sim::SimDisk snapshot(host.machine.clock, host.machine.random);
  snapshot.copy_from(host.machine.disk);
  world_.note("a snapshot is taken of node {}", number_of(host));
  if (world_.random().chance(0.5)) {
    nemesis_.crash(host);
    nemesis_.restart(host);
    await([&host] { return host.is_up(); }, "a node to start again");
  }
  // Its peers can only tell on it once it has moved on, and they have heard so.
  clients_.updates.raise_counter(host);
  world_.simulator().run_for(3s);
  if (world_.random().chance(0.7)) {
    for (size_t i = 0; i < absent; ++i) {
      nemesis_.crash(*hosts[i]);
    }
    clients_.updates.raise_counter(host);
    for (SimulatedHost* other : hosts) {
      nemesis_.crash(*other);
    }
  }
  tamper_with(host);
  world_.note("node {}'s snapshot is put back", number_of(host));
  host.machine.disk.copy_from(snapshot);
  for (size_t i = 0; i <= absent; ++i) {
    nemesis_.restart(*hosts[i]);
  }
  world_.simulator().run_for(3s);
}

void Operator::exchange_addresses() {
  Hosts hosts = world_.hosts_up();
  world_.random().shuffle(hosts);
  hosts.resize(2 + world_.random().below(hosts.size() - 1));
  world_.note("{} nodes exchange their addresses", hosts.size());
  for (SimulatedHost* host : hosts) {
    nemesis_.crash(*host);
    clients_.zones.forgive(*host);
  }
  dht::sim::SimDisk first(hosts[0]->machine.clock, hosts[0]->machine.random);
  first.copy_from(hosts[0]->machine.disk);
  for (size_t i = 0; i < hosts.size(); ++i) {
    hosts[i]->machine.disk.copy_from(i + 1 < hosts.size() ? hosts[i + 1]->machine.disk : first);
  }
  for (SimulatedHost* host : hosts) {
    wait(1s);
    nemesis_.restart(*host);
  }
}

void Operator::remove_node() {
  const Hosts hosts = keepers_first();
  SimulatedHost& host = *hosts[0];
  const dht::NodeId id = id_of(host);
  nemesis_.crash(host);
  wait(3s);
  if (!remove(id, *hosts[1])) {
    return;
  }
  wait(2s);
  nemesis_.restart(host);
  world_.simulator().run_for(6s);
  if (ledger_of(*hosts[1]).charter().is_keeper(id)) {
    world_.violate("membership: node {} was removed, and got its vote back by restarting", number_of(host));
  }
  if (const dht::Result<> rejoined = world_.cluster.finish(host.node().cluster().rejoin()); !rejoined) {
    world_.violate("membership: node {} could not rejoin: {}", number_of(host), rejoined.error());
  }
}

void Operator::recover_in_haste() {
  const Hosts hosts = keepers_first();
  const size_t count = keeper_count() == dht::max_keepers && world_.random().chance(0.5) ? 2 : 1;
  const Hosts strays(hosts.begin(), hosts.begin() + static_cast<std::ptrdiff_t>(count));
  SimulatedHost& guide = *hosts[count];
  std::map<SimulatedHost*, std::string> marks;
  for (SimulatedHost* stray : strays) {
    const dht::NodeId id = id_of(*stray);
    tamper_with(*stray);
    world_.astray.insert(stray);
    cut_off({stray});
    stray->start();
    wait(2s);
    if (!clients_.updates.raise_counter(guide) || (world_.random().chance(0.3) && !remove(id, guide))) {
      world_.violate("liveness: most keepers did not take a write");
    }
  }
  for (SimulatedHost* stray : strays) {
    if (await([stray] { return stray->is_up(); }, "a node that is cut off to start") && recover_at(*stray) &&
        world_.random().chance(0.7)) {
      marks[stray] = fmt::format("mark{}", world_.random().next());
      if (const auto imported = world_.cluster.finish(import_mark(*stray, marks[stray])); !imported) {
        world_.violate("liveness: a recovered node took no write: {}", imported.error().message);
      }
    }
  }
  world_.note("the network heals");
  world_.cluster.fabric().mend_all_cuts();
  await_return(strays, guide);
  for (const auto& [stray, mark] : marks) {
    const auto has_mark = [&mark = mark](const std::string& text) { return text.find(mark) != std::string::npos; };
    if (std::ranges::none_of(stray->shelf.texts, has_mark)) {
      world_.violate("durability: a write after node {}'s recovery was dropped in silence", number_of(*stray));
    }
  }
  for (SimulatedHost* stray : strays) {
    if (stray->is_up() && stray->node().cluster().membership().is_barred()) {
      static_cast<void>(world_.cluster.finish(stray->node().cluster().rejoin()));
    }
  }
}

void Operator::recover_after_loss() {
  clients_.pause();
  const Hosts hosts = keepers_first();
  const auto split = hosts.begin() + static_cast<std::ptrdiff_t>(dht::majority_of(keeper_count()));
  const Hosts lost(hosts.begin(), split);
  const Hosts survivors(split, hosts.end());
  for (SimulatedHost* host : hosts) {
    history_.observe(*host);
    world_.astray.insert(host);
    world_.tampered.insert(host);
  }
  for (SimulatedHost* host : lost) {
    host->crash();
  }
  if (survivors.size() > 1 && world_.random().chance(0.3)) {
    cut_off({survivors.back()});
    recover_at(*survivors.back());
  }
  recover_at(*survivors.front());
  world_.cluster.fabric().mend_all_cuts();
  await_return(survivors, *survivors.front());
  clients_.resume();
  wait(5s);
  for (SimulatedHost* host : lost) {
    nemesis_.restart(*host);
    wait(500ms);
  }
  await_return(lost, *survivors.front());
}

/// Two keepers miss a change of keepers, and a third has only voted for it. They are a majority of the old ones.
void Operator::change_keepers_unheard() {
  while (world_.hosts_up().size() <= dht::max_keepers && !world_.violation()) {
    world_.note("node {} joins", number_of(world_.cluster.add_host()));
    clients_.pause();
    clients_.resume();
  }
  clients_.pause();
  const Hosts hosts = keepers_first();
  SimulatedHost& removed = *hosts[0];
  SimulatedHost& voter = *hosts[2];
  SimulatedHost& proposer = *hosts[3];
  cut_off({hosts[0], hosts[1]});
  dht::Result<> outcome;
  proposer.tasks().spawn_into(outcome, proposer.node().cluster().membership().remove(id_of(removed)));
  const auto has_voted = [&voter] { return voter.node().cluster().consensus().keeper.standing().has_open_vote; };
  world_.simulator().run_until(has_voted, 10s, 50us);
  for (SimulatedHost* host : hosts) {
    world_.cluster.fabric().cut(number_of(*host), number_of(voter));
  }
  await([&proposer] { return proposer.tasks().empty(); }, "a removal to end");
  world_.note("node {} is removed, unheard by nodes {} and {}", number_of(removed), number_of(*hosts[1]),
              number_of(voter));
  if (world_.random().chance(0.5)) {
    nemesis_.crash(voter);
    nemesis_.restart(voter);
  }
  clients_.updates.raise_counter(proposer);
  await([&voter] { return voter.is_up(); }, "a keeper to start");

  world_.cluster.fabric().mend_all_cuts();
  cut_off({hosts[0], hosts[1], hosts[2]});
  for (size_t i = 0; i < 3; ++i) {
    clients_.updates.start_check(*hosts[i]);
  }
  world_.simulator().run_for(4s);
  world_.cluster.fabric().mend_all_cuts();
  clients_.resume();
  world_.simulator().run_for(3s);
  static_cast<void>(world_.cluster.finish(removed.node().cluster().rejoin()));
}

Operator::Hosts Operator::keepers_first() {
  Hosts hosts = world_.hosts_up();
  world_.random().shuffle(hosts);
  std::stable_partition(hosts.begin(), hosts.end(),
                        [](auto* host) { return ledger_of(*host).charter().is_keeper(id_of(*host)); });
  return hosts;
}

size_t Operator::keeper_count() {
  return ledger_of(*world_.hosts_up().front()).charter().keepers.size();
}

/// Stops a node that may then go back in time, or take a new identity.
void Operator::tamper_with(SimulatedHost& host) {
  nemesis_.crash(host);
  clients_.zones.forgive(host);
  world_.tampered.insert(&host);
}

void Operator::wait(dht::Duration longest) {
  world_.simulator().run_for(world_.random().between(0s, longest));
}

bool Operator::await(const std::function<bool()>& condition, std::string_view what) {
  const bool holds = world_.simulator().run_until(condition, 1min, 20ms);
  if (!holds) {
    world_.violate("liveness: the operator waited in vain for {}", what);
  }
  return holds;
}

/// Waits until the strays have the guide's history, and lets clients use them again.
void Operator::await_return(const Hosts& strays, SimulatedHost& guide) {
  const auto is_back = [&guide](SimulatedHost* stray) {
    if (!stray->is_up() || !guide.is_up() || stray->node().cluster().forks().has_rivals()) {
      return false;
    }
    const dht::Ledger& own = ledger_of(*stray);
    const dht::Ledger& guides = ledger_of(guide);
    return own.charter().cluster_id == guides.charter().cluster_id &&
           own.lineage().epoch() == guides.lineage().epoch() && guides.lineage().includes(own.lineage().last);
  };
  if (await([&] { return std::ranges::all_of(strays, is_back); }, "the cluster to have one history again")) {
    for (SimulatedHost* stray : strays) {
      world_.astray.erase(stray);
    }
  }
}

/// From all the others, in both directions.
void Operator::cut_off(const Hosts& hosts) {
  for (SimulatedHost* host : hosts) {
    for (dht::sim::MachineIndex other = 0; other < world_.cluster.size(); ++other) {
      if (std::ranges::count(hosts, &world_.cluster.host(other)) == 0) {
        world_.cluster.fabric().cut(number_of(*host), other);
        world_.cluster.fabric().cut(other, number_of(*host));
      }
    }
  }
}

bool Operator::recover_at(SimulatedHost& host) {
  const dht::Result<std::vector<dht::Peer>> dropped = world_.cluster.finish(host.node().cluster().recovery().recover());
  world_.note("node {} recovers: {}", number_of(host), dropped ? "done" : dropped.error());
  if (!dropped) {
    world_.violate("liveness: node {} could not recover: {}", number_of(host), dropped.error());
  }
  return dropped.has_value();
}

bool Operator::remove(dht::NodeId node, SimulatedHost& at) {
  const dht::Result<> removed = world_.cluster.finish(at.node().cluster().membership().remove(node));
  world_.note("node {} removes {}: {}", number_of(at), to_string(node), removed ? "done" : removed.error());
  return removed.has_value();
}

}  // namespace trihop::tools::faults
