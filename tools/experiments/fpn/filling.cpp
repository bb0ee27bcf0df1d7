#include "tools/experiments/fpn/filling.h"

#include <algorithm>
#include <numeric>

#include "tools/experiments/fpn/paper_settings.h"
#include "tools/experiments/fpn/stores.h"

namespace trihop::tools::experiments::fpn {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t node_capacity = 1000;
constexpr std::uint64_t full_regions_per_node = 4;
constexpr std::uint64_t slot_size = node_capacity / full_regions_per_node;

/// Each batch of writes adds this fraction to what is stored.
constexpr double batch_fraction = 0.01;
constexpr std::size_t least_batch = 20;

/// The system is full when some node has found no room for this many upkeep intervals.
constexpr int intervals_to_find_room = 3;
constexpr int most_additions_per_batch = 100;

dht::OverlaySettings settings_for(const Filling& filling) {
  dht::OverlaySettings settings = paper_settings();
  settings.options["slot-bytes"] = std::to_string(slot_size);
  settings.options["oversubscribe"] = filling.oversubscribe ? "on" : "off";
  return settings;
}

/// Plays the writers and the operator. The nodes split and transfer regions by themselves.
class Filler {
 public:
  Filler(const Filling& filling, std::uint64_t seed)
      : filling_(filling),
        slots_(filling.oversubscribe ? 2 * full_regions_per_node - 1 : full_regions_per_node),
        world_(seed, settings_for(filling)),
        stores_(world_) {
    // Introductions then take next to no time, so global knowledge arrives before a node acts.
    world_.fabric().conditions() = {.least_delay = 20us, .most_delay = 20us};
  }

  dht::Result<FillingHistory> run(Progress& progress) {
    add_nodes(1);
    while (world_.size() < filling_.nodes) {
      if (!write_batch()) {
        return dht::failure("a node stayed full however many were added, at {} nodes", world_.size());
      }
      progress.count("nodes filled", world_.size(), filling_.nodes);
    }
    return std::move(history_);
  }

 private:
  bool write_batch() {
    const std::size_t batch = std::max<std::size_t>(least_batch, stores_.keys_stored() * batch_fraction);
    const std::size_t size_before = world_.size();
    while (filling_.threshold && utilisation(stores_.keys_stored() + batch) > *filling_.threshold) {
      add_nodes(1);
    }
    const double last_sound_utilisation = utilisation(stores_.keys_stored());
    stores_.write_random_keys(batch);

    std::size_t stuck = let_nodes_transfer();
    if (stuck > 0) {
      history_.utilisation_when_full.push_back({static_cast<double>(world_.size()), 100 * last_sound_utilisation});
    }
    for (int additions = 0; stuck > 0 && additions < most_additions_per_batch; ++additions) {
      // A new node takes one region as it joins, and has room for at least N - 1 more.
      add_nodes((stuck + full_regions_per_node - 1) / full_regions_per_node);
      stuck = let_nodes_transfer();
    }
    if (world_.size() > size_before) {
      const auto nodes = static_cast<double>(world_.size());
      const auto stored = static_cast<double>(stores_.keys_stored());
      history_.transfer_rate.push_back({nodes, 1 + stores_.keys_moved() / stored});
      history_.taken_by_joiners.push_back({nodes, stores_.keys_moved_to_joiners() / stored});
    }
    return stuck == 0;
  }

  double utilisation(std::uint64_t keys) const { return static_cast<double>(keys) / (world_.size() * node_capacity); }

  void add_nodes(std::size_t count) {
    for (std::size_t added = 0; added < count; ++added) {
      stores_.attach(world_.add_node(node_settings_));
      world_.simulator().run_for(1ms);
    }
  }

  /// Returns how many nodes are left with more than they can hold.
  std::size_t let_nodes_transfer() {
    std::vector<std::size_t> overfull = overfull_nodes();
    for (int waited = 0; waited < intervals_to_find_room && (waited == 0 || !overfull.empty()); ++waited) {
      if (filling_.global_knowledge) {
        introduce_to_the_freest(overfull);
      }
      world_.introduce();
      world_.simulator().run_for(node_settings_.upkeep_interval);
      overfull = overfull_nodes();
    }
    return overfull.size();
  }

  std::vector<std::size_t> overfull_nodes() const {
    std::vector<std::size_t> overfull;
    for (std::size_t node = 0; node < world_.size(); ++node) {
      const std::vector<std::uint64_t> sizes = stores_.region_sizes(node);
      const std::size_t splits = std::count_if(sizes.begin(), sizes.end(), [](auto size) { return size > slot_size; });
      if (std::reduce(sizes.begin(), sizes.end()) > node_capacity || sizes.size() + splits > slots_) {
        overfull.push_back(node);
      }
    }
    return overfull;
  }

  /// As many as there are nodes looking for room, so that the freest one left is always among them.
  void introduce_to_the_freest(const std::vector<std::size_t>& seekers) {
    std::vector<std::pair<std::uint64_t, std::size_t>> by_use;
    for (std::size_t node = 0; node < world_.size(); ++node) {
      if (const std::vector<std::uint64_t> sizes = stores_.region_sizes(node); sizes.size() < slots_) {
        by_use.emplace_back(std::reduce(sizes.begin(), sizes.end()), node);
      }
    }
    std::sort(by_use.begin(), by_use.end());
    by_use.resize(std::min(by_use.size(), seekers.size()));
    for (const auto& [used, node] : by_use) {
      for (const std::size_t seeker : seekers) {
        world_.node(seeker).overlay().meet(world_.node(node).peer());
      }
      world_.simulator().run_for(200us);
    }
  }

  Filling filling_;
  std::size_t slots_;
  dht::NodeSettings node_settings_{.capacity = node_capacity};
  dht::sim::OverlayWorld world_;
  Stores stores_;
  FillingHistory history_;
};

}  // namespace

dht::Result<FillingHistory> fill(const Filling& filling, std::uint64_t seed, Progress& progress) {
  return Filler(filling, seed).run(progress);
}

}  // namespace trihop::tools::experiments::fpn
