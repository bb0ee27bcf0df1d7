#include "dht/overlays/fpn/fpn.h"

#include <algorithm>
#include <unordered_set>

#include "dht/overlays/fpn/placement/offers.h"
#include "dht/overlays/fpn/placement/takes.h"
#include "dht/overlays/fpn/upkeep/recovery.h"
#include "dht/runtime/log.h"

namespace trihop::dht::fpn {
namespace {

/// A route names about this many nodes: the ways that put a whole digit right, and enough detours for when half the
/// nodes are down.
constexpr std::size_t peers_in_a_route = 18;

/// Pending work is taken up this often in an upkeep interval, so changes travel in batches.
constexpr int beats_per_interval = 4;

class FpnOverlay final : public Overlay {
 public:
  explicit FpnOverlay(OverlayContext context)
      : saved_(std::move(context.saved)),
        node_(context),
        pings_(node_),
        search_(node_),
        recovery_(node_, pings_, search_),
        takes_(node_, search_),
        offers_(node_),
        running_(context.messenger.clock()) {}

  void start(std::span<const Peer> contacts) override {
    if (!saved_.empty()) {
      if (const Result<> restored = node_.restore(std::exchange(saved_, {})); !restored) {
        log::warning("the saved FPN tables cannot be used, since {}; this node joins afresh", restored.error());
      }
    }
    if (node_.tables().anchors().empty() && contacts.empty()) {
      found();
    }
    node_.links.refresh();
    for (const Peer& contact : contacts) {
      takes_.add_contact(contact);
      recovery_.meet(contact);
    }
    running_.spawn(keep_up());
  }

  void leave() override { node_.start_leaving(); }

  Route route(Key key) const override {
    Route route;
    if (const Region* region = node_.tables().map().find(key)) {
      // Each holder is the home of an equal part of the region.
      route.holders = region->holders;
      std::rotate(route.holders.begin(), route.holders.begin() + scramble(key.bits) % route.holders.size(),
                  route.holders.end());
    }
    if (!contains(route.holders, node_.self().id)) {
      route.next = search_.steps_to(key, std::max<std::size_t>(peers_in_a_route / node_.options.replicas, 4));
    }
    if (node_.tables().held().empty()) {
      std::copy_if(
          takes_.contacts().begin(), takes_.contacts().end(), std::back_inserter(route.next),
          [&](const Peer& contact) { return contact.id != node_.self().id && !contains(route.next, contact.id); });
    }
    return route;
  }

  bool holds(Key key) const override {
    const Region* region = node_.tables().map().find(key);
    return region != nullptr && region->is_held_by(node_.self().id);
  }

  std::vector<Peer> neighbours() const override;

  bool settled() const override {
    return pings_.settled() && recovery_.settled() && takes_.settled() && offers_.settled();
  }

  void meet(const Peer& peer) override {
    if (peer.id == node_.self().id) {
      return;
    }
    if (node_.tables().held().empty()) {
      takes_.add_contact(peer);
    }
    recovery_.meet(peer);
  }

  void forget(NodeId node) override { node_.links.forget(node); }

  std::vector<RegionSketch> sketch() const override {
    std::vector<RegionSketch> sketches;
    for (const Region& region : node_.tables().held()) {
      const double from = static_cast<double>(region.prefix.bits) * 0x1p-64;
      sketches.push_back({region.prefix.label(), {from}, {from + region.prefix.size()}});
    }
    return sketches;
  }

 private:
  void found();
  Task<> keep_up();

  Bytes saved_;
  Pnode node_;
  Pings pings_;
  Search search_;
  Recovery recovery_;
  Takes takes_;
  Offers offers_;
  Scope running_;
};

/// Starts with a region for each value of the first digit, so that the first nodes share evenly and in small moves. A
/// node with few slots starts with fewer, and keeps half its slots free.
void FpnOverlay::found() {
  unsigned length = node_.options.digit_bits;
  while (node_.slots.count() != 0 && length > 0 && (1U << length) > (node_.slots.count() + 1) / 2) {
    --length;
  }
  std::vector<Region> regions;
  for (std::uint64_t index = 0; index < std::uint64_t{1} << length; ++index) {
    const Key first{length == 0 ? 0 : index << (64 - length)};
    regions.push_back({Prefix::of(first, length), 1, {node_.self()}});
  }
  node_.learn(regions);
}

Task<> FpnOverlay::keep_up() {
  for (int beat = 0;; beat = (beat + 1) % beats_per_interval) {
    node_.links.refresh();
    if (beat == 0) {
      pings_.schedule_routine_pings();
      offers_.check_storage();
    }
    pings_.beat();
    recovery_.beat();
    takes_.beat();
    offers_.beat();
    co_await node_.messenger.clock().sleep(node_.random.around(node_.settings.upkeep_interval / beats_per_interval));
  }
}

/// Fellow holders, then the neighbours along one bit, then the rest of the jump tables.
std::vector<Peer> FpnOverlay::neighbours() const {
  std::vector<std::pair<int, const Region*>> ranked;
  for (const RegionMap::Entry& entry : node_.tables().map().entries()) {
    const Prefix prefix = entry.region.prefix;
    int bits_apart = max_prefix_length;
    for (const Prefix anchor : node_.tables().anchors()) {
      bits_apart = std::min(bits_apart, std::popcount((anchor.bits ^ prefix.bits) & anchor.mask() & prefix.mask()));
    }
    ranked.emplace_back(bits_apart, &entry.region);
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Peer> peers;
  std::unordered_set<NodeId> seen{node_.self().id};
  for (const auto& [bits_apart, region] : ranked) {
    std::copy_if(region->holders.begin(), region->holders.end(), std::back_inserter(peers),
                 [&seen](const Peer& holder) { return seen.insert(holder.id).second; });
  }
  return peers;
}

std::unique_ptr<Overlay> make(OverlayContext context) {
  return std::make_unique<FpnOverlay>(std::move(context));
}

}  // namespace

OverlayKind kind() {
  return {"fpn", Options::listed(), make};
}

}  // namespace trihop::dht::fpn
