#include "tools/faults/census.h"

#include "resolver/zone/links.h"

namespace trihop::tools::faults {

Census take_census(World& world, std::vector<dht::BlockRef> roots) {
  Census census;
  while (!roots.empty()) {
    const dht::BlockRef ref = roots.back();
    roots.pop_back();
    const auto [entry, is_new] = census.try_emplace(ref);
    dht::SharedBytes content;
    for (size_t i = 0; is_new && i < world.cluster.size(); ++i) {
      SimulatedHost& host = world.cluster.host(i);
      if (dht::SharedBytes copy = world.destroyed.contains(&host) ? nullptr : host.machine.disk.intact(ref.digest)) {
        content = std::move(copy);
        entry->second.push_back(&host);
      }
    }
    if (content && ref.has_links) {
      const std::vector<dht::BlockRef> links = resolver::links_of(ref, *content).value();
      roots.insert(roots.end(), links.begin(), links.end());
    }
  }
  return census;
}

size_t fewest_copies(const Census& census) {
  size_t fewest = SIZE_MAX;
  for (const auto& [ref, hosts] : census) {
    fewest = std::min(fewest, hosts.size());
  }
  return fewest;
}

std::optional<std::string> find_misplacement(World& world) {
  const std::vector<SimulatedHost*> up = world.cluster.hosts_up();
  resolver::Node& any = up.front()->node();
  std::vector<dht::BlockRef> roots;
  for (const dht::GroupId group : any.catalog().groups()) {
    const std::vector<dht::BlockRef> kept = any.catalog().kept_roots(group);
    roots.insert(roots.end(), kept.begin(), kept.end());
  }
  const size_t due = std::min<size_t>(any.cluster().consensus().ledger.charter().overlay.replicas, up.size());
  const Census census = take_census(world, std::move(roots));
  for (const auto& entry : census) {
    const auto holds = [&entry](SimulatedHost* host) {
      return host->is_up() && host->node().cluster().overlay().holds(entry.first.key);
    };
    const size_t at_holders = std::count_if(entry.second.begin(), entry.second.end(), holds);
    if (at_holders != due) {
      return fmt::format("block {:.8} is on {} of its holders, not {}", to_string(entry.first.digest), at_holders, due);
    }
  }
  size_t stored = 0;
  for (const SimulatedHost* host : up) {
    stored += host->machine.disk.block_count();
  }
  if (stored != due * census.size()) {
    return fmt::format("the disks have {} blocks, and {} are due", stored, due * census.size());
  }
  return std::nullopt;
}

}  // namespace trihop::tools::faults
