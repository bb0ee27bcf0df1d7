#include "tools/faults/history.h"

namespace trihop::tools::faults {

void History::observe(SimulatedHost& host) {
  if (world_.astray.contains(&host)) {
    return;
  }
  const dht::Ledger& ledger = host.node().cluster().consensus().ledger;
  // A node that has started again may have put other decisions in place of those that it had.
  auto& [life, observed] = observed_[number_of(host)];
  const dht::Position seen = std::exchange(life, host.starts()) == host.starts() ? observed : 0;
  observed = ledger.position();
  for (dht::Position position = seen + 1; position <= ledger.position(); ++position) {
    const dht::SharedBytes decision = ledger.decision_at(position);
    if (decision && *decisions_.emplace(position, decision).first->second != *decision) {
      world_.violate("agreement: node {} applied another decision at position {} than an earlier node", number_of(host),
                     position);
    }
  }
  while (decisions_.contains(replayed_ + 1)) {
    replay(*decisions_[++replayed_]);
  }
}

void History::observe_all() {
  for (SimulatedHost* host : world_.hosts_up()) {
    observe(*host);
  }
}

const std::vector<History::Version>& History::versions_of(const wire::Name& apex) {
  return zones_.try_emplace(apex, 1).first->second;
}

void History::replay(const dht::Bytes& decision) {
  const dht::Bytes change = dht::decode<dht::Decision>(decision).value().change.application;
  if (change.empty()) {
    return;
  }
  const std::vector<resolver::CatalogEdit> edits = dht::decode<std::vector<resolver::CatalogEdit>>(change).value();
  for (const resolver::CatalogEdit& edit : edits) {
    if (const auto* add = std::get_if<resolver::AddVersion>(&edit)) {
      versions_of(add->apex);
      zones_[add->apex].push_back({replayed_, add->root, add->cause});
    } else if (const auto* deletion = std::get_if<resolver::DeleteZone>(&edit)) {
      zones_[deletion->apex].push_back({replayed_});
    }
  }
}

}  // namespace trihop::tools::faults
