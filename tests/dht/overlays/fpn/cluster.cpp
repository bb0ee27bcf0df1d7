#include "tests/dht/overlays/fpn/cluster.h"

#include <algorithm>
#include <set>

namespace trihop::dht::fpn {

sim::OverlayNode& Cluster::add(double weight, std::uint64_t capacity) {
  sim::OverlayNode& node = add_node({.weight = weight, .capacity = capacity, .repair_after = repair_after});
  node.stored_between = [this](Key first, Key last) {
    return static_cast<std::uint64_t>(static_cast<double>(last.bits - first.bits) * 0x1p-64 * bytes_stored);
  };
  return node;
}

testing::AssertionResult Cluster::grow_to(std::size_t count) {
  while (size() < count) {
    add();
  }
  return converges();
}

void Cluster::run_for(Duration span) {
  for (Duration left = span; left > 0s; left -= 1s) {
    introduce();
    simulator().run_for(std::min<Duration>(left, 1s));
  }
}

double Cluster::share_of(sim::OverlayNode& node) {
  double share = 0;
  for (const RegionSketch& region : node.overlay().sketch()) {
    share += region.to.front() - region.from.front();
  }
  return share;
}

std::size_t Cluster::region_count() {
  std::set<std::string> labels;
  for (sim::OverlayNode* node : live_nodes()) {
    for (const RegionSketch& region : node->overlay().sketch()) {
      labels.insert(region.label);
    }
  }
  return labels.size();
}

testing::AssertionResult Cluster::holders_agree() {
  const std::size_t copies = std::min<std::size_t>(settings().replicas, live_nodes().size());
  double total = 0;
  std::map<std::string, std::vector<Peer>> holders_of;
  for (sim::OverlayNode* node : live_nodes()) {
    total += share_of(*node);
    if (share_of(*node) == 0) {
      return testing::AssertionFailure() << "node " << node->port().index() << " holds nothing";
    }
    for (const RegionSketch& region : node->overlay().sketch()) {
      const Key key{static_cast<std::uint64_t>(region.from.front() * 0x1p64)};
      const std::vector<Peer> holders = node->overlay().route(key).holders;
      const auto agrees = [&](const Peer& peer) {
        return node_at(peer).alive() && node_at(peer).overlay().route(key).holders == holders;
      };
      if (holders.size() != copies || holders_of.try_emplace(region.label, holders).first->second != holders ||
          !std::all_of(holders.begin(), holders.end(), agrees)) {
        return testing::AssertionFailure()
               << "the " << holders.size() << " holders of " << region.label << " are amiss";
      }
    }
  }
  return total == static_cast<double>(copies) ? testing::AssertionSuccess()
                                              : testing::AssertionFailure() << "the shares add up to " << total;
}

testing::AssertionResult Cluster::converges() {
  if (!settle()) {
    return testing::AssertionFailure() << "it did not settle";
  }
  for (int lookup = 0; lookup < 100; ++lookup) {
    const Result<Location> found =
        *simulator().finish(random_live_node().router().locate({simulator().random().next()}));
    if (!found || found->hops() > 3) {
      return testing::AssertionFailure() << (found ? "a lookup took more than three hops" : found.error());
    }
  }
  return holders_agree();
}

}  // namespace trihop::dht::fpn
