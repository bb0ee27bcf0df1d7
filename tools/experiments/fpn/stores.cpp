#include "tools/experiments/fpn/stores.h"

#include <algorithm>

namespace trihop::tools::experiments::fpn {

using dht::fpn::Prefix;

void Stores::attach(dht::sim::OverlayNode& node) {
  const std::size_t index = stores_.size();
  stores_.emplace_back();
  node.stored_between = [this](dht::Key first, dht::Key last) { return keys_between(first, last); };
  node.on_share_changed = [this, index] {
    stores_[index].review = world_.simulator().after(dht::Duration::zero(), [this, index] { review(index); });
  };
  review(index);
}

void Stores::write_random_keys(std::size_t count) {
  for (std::size_t written = 0; written < count; ++written) {
    keys_.push_back({world_.simulator().random().next()});
  }
  std::sort(keys_.end() - count, keys_.end());
  std::inplace_merge(keys_.begin(), keys_.end() - count, keys_.end());
}

std::vector<std::uint64_t> Stores::region_sizes(std::size_t node) const {
  std::vector<std::uint64_t> sizes;
  for (const Prefix region : stores_[node].regions) {
    sizes.push_back(keys_in(region));
  }
  return sizes;
}

std::uint64_t Stores::keys_between(dht::Key first, dht::Key last) const {
  return std::upper_bound(keys_.begin(), keys_.end(), last) - std::lower_bound(keys_.begin(), keys_.end(), first);
}

/// Counts as moved the keys that the node holds now and did not hold before.
void Stores::review(std::size_t node) {
  std::vector<Prefix> regions;
  for (const dht::RegionSketch& sketch : world_.node(node).overlay().sketch()) {
    const dht::Key first{static_cast<std::uint64_t>(sketch.from.front() * 0x1p64)};
    const Prefix region = Prefix::of(first, sketch.label == "*" ? 0 : sketch.label.size());
    regions.push_back(region);
    keys_moved_ += keys_in(region);
    keys_moved_to_joiners_ += stores_[node].regions.empty() ? keys_in(region) : 0;
    for (const Prefix old : stores_[node].regions) {
      keys_moved_ -= old.overlaps(region) ? keys_in(old.length > region.length ? old : region) : 0;
    }
  }
  stores_[node].regions = std::move(regions);
}

}  // namespace trihop::tools::experiments::fpn
