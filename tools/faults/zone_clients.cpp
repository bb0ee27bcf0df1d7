#include "tools/faults/zone_clients.h"

#include "resolver/zone/links.h"
#include "tools/faults/census.h"

namespace trihop::tools::faults {
namespace {

/// Imports leave room between their serials for those that rollbacks give out.
constexpr uint32_t serial_step = 1000;

}  // namespace

ZoneClients::ZoneClients(World& world, History& history) : world_(world), history_(history) {
  for (const auto& [name, aliases] :
       {std::pair("large.test", 48), std::pair("medium.test", 16), std::pair("small.test", 3)}) {
    zones_.push_back({{wire::Name::from_text(name).value(), 0, std::vector<uint8_t>(aliases, 1)}});
  }
}

void ZoneClients::start_write(SimulatedHost& host) {
  Zone& zone = world_.random().pick(zones_);
  const double kind = world_.random().fraction();
  if (kind < 0.85) {
    host.tasks().spawn(import(host, zone));
  } else if (kind < 0.95) {
    host.tasks().spawn(roll_back(host, zone));
  } else {
    host.tasks().spawn(erase(host, zone));
  }
}

void ZoneClients::start_query(SimulatedHost& host) {
  host.tasks().spawn(query(host, world_.random().pick(zones_), false));
}

bool ZoneClients::import_all(SimulatedHost& host) {
  return std::all_of(zones_.begin(), zones_.end(),
                     [&](Zone& zone) { return world_.cluster.finish(import(host, zone)); });
}

void ZoneClients::check_all_serve_latest() {
  constexpr int queries_each = 3;
  history_.observe_all();
  for (SimulatedHost* host : world_.cluster.hosts_up()) {
    for (Zone& zone : zones_) {
      zone.floors[number_of(*host)] = history_.versions_of(zone.draft.apex).size() - 1;
      for (int i = 0; i < queries_each; ++i) {
        world_.cluster.finish(query(*host, zone, true));
      }
    }
  }
}

void ZoneClients::audit() {
  for (const Zone& zone : zones_) {
    const wire::Name& apex = zone.draft.apex;
    const std::vector<History::Version>& versions = history_.versions_of(apex);
    for (const History::Version& version : versions) {
      if (version.root && zone.refused.contains(version.root->serial)) {
        world_.violate("refusal: serial {} of {} was refused, and took effect", version.root->serial, apex);
      }
    }
    if (const auto& root = versions.back().root;
        root && fewest_copies(take_census(world_, resolver::root_blocks(apex, *root))) == 0) {
      world_.violate("durability: a block of {}, serial {}, is on no disk", apex, root->serial);
    }
  }
}

void ZoneClients::forgive(const SimulatedHost& host) {
  for (Zone& zone : zones_) {
    zone.floors.erase(number_of(host));
  }
}

dht::Task<bool> ZoneClients::import(SimulatedHost& host, Zone& zone) {
  zone.draft.mutate(world_.random());
  const uint32_t serial = zone.draft.serial += serial_step;
  zone.sent[serial] = zone.draft;
  const dht::Instant started = world_.now();
  const size_t versions_before = history_.versions_of(zone.draft.apex).size();
  std::vector<resolver::ZoneImport> imports;
  imports.push_back({zone.draft.apex, zone.draft.records()});
  const resolver::ImportOptions options;

  const resolver::ImportOutcome result = co_await host.node().importer().import(std::move(imports), options);
  world_.note("node {} imports {} serial {}: {}", number_of(host), zone.draft.apex, serial,
              result ? "done" : result.error().message);
  if (result) {
    check_acknowledged(host, zone, started, versions_before, [serial](const History::Version& version) {
      return version.root && version.root->serial == serial;
    });
  } else if (!result.error().message.ends_with(dht::outcome_unknown)) {
    zone.refused.insert(serial);
  }
  co_return result.has_value();
}

dht::Task<> ZoneClients::roll_back(SimulatedHost& host, Zone& zone) {
  const dht::Instant started = world_.now();
  const size_t versions_before = history_.versions_of(zone.draft.apex).size();
  const auto result = co_await host.node().commands().roll_back(zone.draft.apex, std::nullopt);
  world_.note("node {} rolls {} back: {}", number_of(host), zone.draft.apex, result ? "done" : result.error().message);
  if (result) {
    check_acknowledged(host, zone, started, versions_before, [&result](const History::Version& version) {
      return version.root && version.root->serial == result->zones.front().serial;
    });
  }
}

dht::Task<> ZoneClients::erase(SimulatedHost& host, Zone& zone) {
  const dht::Instant started = world_.now();
  const size_t versions_before = history_.versions_of(zone.draft.apex).size();
  const dht::Result<> result = co_await host.node().commands().delete_zone(zone.draft.apex);
  world_.note("node {} deletes {}: {}", number_of(host), zone.draft.apex, result ? "done" : result.error());
  if (result) {
    check_acknowledged(host, zone, started, versions_before,
                       [](const History::Version& version) { return !version.root; });
  }
}

dht::Task<bool> ZoneClients::query(SimulatedHost& host, Zone& zone, bool must_answer) {
  const size_t alias = world_.random().below(zone.draft.generations.size());
  const size_t floor = zone.floors[number_of(host)];
  const wire::Name name = zone.draft.alias(alias);
  const bool was_promised = world_.promises_answers && !world_.excused.contains(&host);
  const std::optional<wire::Message> response = co_await resolver::ask_node(host.node(), name, wire::RrType::txt);
  ++answers_checked_;

  if (response && response->header.rcode == wire::Rcode::servfail) {
    if (must_answer || (was_promised && world_.promises_answers && !world_.excused.contains(&host))) {
      world_.violate("availability: node {} failed a query for {}", number_of(host), name);
    }
    co_return false;
  }
  history_.observe_all();
  for (size_t index = floor; response && index < history_.versions_of(zone.draft.apex).size(); ++index) {
    const std::optional<ZoneModel> model = model_at(zone, index);
    if (model ? model->explains(alias, *response) : response->header.rcode == wire::Rcode::refused) {
      zone.floors[number_of(host)] = std::max(zone.floors[number_of(host)], index);
      co_return true;
    }
  }
  world_.violate("truth: node {} gave an answer for {} that fits no version that it may serve", number_of(host), name);
  co_return false;
}

void ZoneClients::check_acknowledged(SimulatedHost& host, Zone& zone, dht::Instant started, size_t versions_before,
                                     const std::function<bool(const History::Version&)>& is_ours) {
  ++writes_acknowledged_;
  history_.observe_all();
  const wire::Name& apex = zone.draft.apex;
  const std::vector<History::Version>& versions = history_.versions_of(apex);
  const auto ours =
      std::find_if(versions.begin() + static_cast<std::ptrdiff_t>(versions_before), versions.end(), is_ours);
  if (ours == versions.end()) {
    world_.violate("durability: node {} acknowledged a write to {} that is not in the catalog's history",
                   number_of(host), apex);
    return;
  }
  const size_t copies_due =
      world_.last_destruction >= started || !world_.promises_copies ? 1 : std::min<size_t>(2, world_.cluster.size());
  if (ours->root && ours + 1 == versions.end() &&
      fewest_copies(take_census(world_, resolver::root_blocks(apex, *ours->root))) < copies_due) {
    world_.violate("durability: serial {} of {} was acknowledged with a block on fewer than {} disks",
                   ours->root->serial, apex, copies_due);
  }
  const size_t index = ours - versions.begin();
  for (SimulatedHost* other : world_.hosts_up()) {
    dht::Cluster& cluster = other->node().cluster();
    if (world_.calm_since(started) && cluster.membership().is_entered() &&
        cluster.consensus().ledger.position() < ours->position) {
      world_.violate("visibility: a write to {} was acknowledged before node {} served it", apex, number_of(*other));
    }
    if (cluster.consensus().ledger.position() >= ours->position) {
      zone.floors[number_of(*other)] = std::max(zone.floors[number_of(*other)], index);
    }
  }
}

std::optional<ZoneModel> ZoneClients::model_at(const Zone& zone, size_t index) {
  const History::Version& version = history_.versions_of(zone.draft.apex)[index];
  if (!version.root) {
    return std::nullopt;
  }
  std::optional<ZoneModel> model =
      version.cause == resolver::WriteCause::rollback ? model_at(zone, index - 2) : zone.sent.at(version.root->serial);
  if (model) {
    model->serial = version.root->serial;
  }
  return model;
}

}  // namespace trihop::tools::faults
