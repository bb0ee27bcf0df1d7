#include "tools/faults/update_clients.h"

#include "wire/text/record_text.h"

namespace trihop::tools::faults {

bool UpdateClients::create_zones(SimulatedHost& host) {
  std::vector<resolver::ZoneImport> imports{{apex_}, {side_apex_}};
  std::vector<resolver::CatalogEdit> rules{resolver::SetKey{{{key_, wire::TsigAlgorithm::hmac_sha256, {1}}}}};
  for (resolver::ZoneImport& zone : imports) {
    zone.records.append(wire::parse_record("@ SOA ns.invalid. admin 1 1 1 1 1", zone.apex).value());
    zone.records.append(wire::parse_record("@ NS ns.invalid.", zone.apex).value());
    rules.emplace_back(resolver::SetAccess{zone.apex, {.grants = {{key_}}}});
  }
  imports[0].records.append(text("counter", 0));
  return world_.cluster.finish(host.node().importer().import(std::move(imports), {})) &&
         world_.cluster.finish(host.node().commands().edit([&rules](const resolver::Catalog&) { return rules; }));
}

void UpdateClients::start_burst() {
  for (uint64_t count = 1 + world_.random().below(4); count > 0; --count) {
    if (SimulatedHost* host = world_.random_host_up()) {
      attempts_.push_back({world_.random().chance(0.7)});
      host->tasks().spawn(send(*host, attempts_.size() - 1));
    }
  }
  if (SimulatedHost* host = world_.random_host_up()) {
    start_check(*host);
  }
}

void UpdateClients::start_check(SimulatedHost& host) {
  host.tasks().spawn(check(host));
}

bool UpdateClients::raise_counter(SimulatedHost& host) {
  constexpr int most_attempts = 10;
  for (int attempt = 0; attempt < most_attempts && host.is_up(); ++attempt) {
    const size_t id = attempts_.size();
    attempts_.push_back({true});
    host.tasks().spawn(send(host, id));
    world_.simulator().run_until([this, id] { return attempts_[id].fate != Fate::unknown; }, 5s, 10ms);
    if (attempts_[id].fate == Fate::acknowledged) {
      return true;
    }
  }
  return false;
}

void UpdateClients::check_outcomes() {
  const auto read_anywhere = [this](const std::string& label) {
    return world_.cluster.finish(read(*world_.random_host_up(), label));
  };
  int counted = 0;
  for (size_t id = 0; id < attempts_.size(); ++id) {
    const std::optional<int> first = read_anywhere(label_for("first", id));
    const bool took_effect = first == static_cast<int>(id);
    if (!first || first != read_anywhere(label_for("second", id))) {
      world_.violate("atomicity: update {} cannot be read back whole", id);
    } else if (attempts_[id].fate == Fate::acknowledged && !took_effect) {
      world_.violate("durability: update {} was acknowledged, and is lost", id);
    } else if (attempts_[id].fate == Fate::refused && took_effect) {
      world_.violate("refusal: update {} was refused, and took effect", id);
    }
    counted += took_effect && attempts_[id].counts ? 1 : 0;
  }
  if (const std::optional<int> counter = read_anywhere("counter"); counter != counted) {
    world_.violate("atomicity: {} updates raised the counter, which stands at {}", counted, counter.value_or(-1));
  }
}

std::string UpdateClients::label_for(std::string_view which, size_t id) const {
  return fmt::format("{}{}{}", which, id, attempts_[id].counts ? "" : ".side");
}

dht::Task<> UpdateClients::send(SimulatedHost& host, size_t id) {
  const dht::Instant started = world_.now();
  resolver::Update update{attempts_[id].counts ? apex_ : side_apex_};
  // A node may apply a signed update itself after it has passed it on.
  if (world_.random().chance(0.5)) {
    update.key = key_;
    update.signature = resolver::Signature{.time_signed = 1, .mac_prefix = id};
  }
  update.changes = {text(label_for("first", id), id), text(label_for("second", id), id)};
  std::optional<int> seen;
  if (attempts_[id].counts) {
    seen = co_await read(host, "counter");
    if (!seen) {
      co_return;
    }
    const wire::Record old = counter_is(*seen);
    update.prerequisites.push_back(old);
    update.changes.push_back({old.owner, old.type, wire::RrClass::any});
    update.changes.push_back(text("counter", *seen + 1));
  }

  const resolver::UpdateOutcome outcome = co_await host.node().updater().apply(std::move(update));
  world_.note("node {} sends update {}: {}", number_of(host), id, outcome.succeeded() ? "done" : outcome.reason);
  if (!outcome.succeeded()) {
    attempts_[id].fate = outcome.is_in_doubt ? Fate::unknown : Fate::refused;
    co_return;
  }
  attempts_[id].fate = Fate::acknowledged;
  ++acknowledged_;
  if (seen && !values_swapped_.insert(*seen).second) {
    world_.violate("atomicity: two updates were acknowledged for swapping the counter's value {}", *seen);
  }
  SimulatedHost* witness = world_.random_host_up();
  if (world_.calm_since(started) && witness->node().cluster().membership().is_entered()) {
    witness->tasks().spawn(expect_visible(*witness, id));
  }
}

dht::Task<> UpdateClients::check(SimulatedHost& host) {
  const std::optional<int> seen = co_await read(host, "counter");
  if (!seen) {
    co_return;
  }
  const bool is_outdated = values_swapped_.contains(*seen);
  resolver::Update update{apex_};
  update.prerequisites.push_back(counter_is(*seen));
  const resolver::UpdateOutcome outcome = co_await host.node().updater().apply(std::move(update));
  if (outcome.succeeded() && is_outdated) {
    world_.violate("durability: node {} confirmed that the counter is {}, after an update had raised it",
                   number_of(host), *seen);
  }
}

wire::Record UpdateClients::counter_is(int value) const {
  wire::Record record = text("counter", value);
  record.ttl = 0;
  return record;
}

dht::Task<> UpdateClients::expect_visible(SimulatedHost& host, size_t id) {
  std::string label = label_for("first", id);
  const std::optional<int> found = co_await read(host, std::move(label));
  if (found == -1) {
    world_.violate("visibility: update {} was acknowledged before node {} served it", id, number_of(host));
  }
}

dht::Task<std::optional<int>> UpdateClients::read(SimulatedHost& host, std::string label) {
  const wire::Name name = wire::Name::from_text(label, apex_).value();
  const std::optional<wire::Message> response = co_await resolver::ask_node(host.node(), name, wire::RrType::txt);
  if (response && response->header.rcode == wire::Rcode::nxdomain) {
    co_return -1;
  }
  if (!response || response->answers.size() != 1) {
    co_return std::nullopt;
  }
  co_return std::stoi(std::string(wire::as_text(response->answers[0].rdata).substr(1)));
}

wire::Record UpdateClients::text(std::string_view label, size_t number) const {
  return wire::parse_record(fmt::format("{} TXT {}", label, number), apex_).value();
}

}  // namespace trihop::tools::faults
