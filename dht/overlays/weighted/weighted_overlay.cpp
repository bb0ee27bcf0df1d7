#include "dht/overlays/weighted/weighted_overlay.h"

#include <algorithm>

#include "dht/overlays/weighted/roll_call.h"

namespace trihop::dht::weighted {
namespace {

/// The next claimants, who take over from holders that are down, and may have heard of that first.
constexpr std::size_t detour_count = 2;

/// A node's share is far too finely scattered to draw, so the sketch samples it.
constexpr int sketch_bits = 9;

struct SavedAttendance {
  static constexpr std::uint8_t current_format = 1;

  std::uint8_t format = current_format;
  std::vector<Rumour> rumours;

  static auto fields(auto& self) { return std::tie(self.format, self.rumours); }
};

class WeightedOverlay final : public Overlay {
 public:
  explicit WeightedOverlay(OverlayContext context)
      : context_(std::move(context)),
        self_(context_.messenger.self()),
        scheme_(Scheme::of(context_.settings)),
        placement_(std::make_shared<const Placement>(scheme_, std::span<const WeightedPeer>())),
        roll_call_(context_, [this] { on_places_changed(); }) {
    roll_call_.set_members(placement_);
  }

  void start(std::span<const Peer> contacts) override {
    std::copy_if(contacts.begin(), contacts.end(), std::back_inserter(contacts_),
                 [this](const Peer& contact) { return contact.id != self_.id; });
    if (contacts_.empty() && placement_->members().empty()) {
      const WeightedPeer founder{self_, context_.node.weight};
      set_roster({&founder, 1});
    }
    // The state only saves learning it again, so one in another format can be passed over.
    const SavedAttendance saved = decode<SavedAttendance>(context_.saved).value_or(SavedAttendance());
    roll_call_.start(saved.format == SavedAttendance::current_format ? saved.rumours : std::vector<Rumour>());
  }

  void set_roster(std::span<const WeightedPeer> members) override {
    const std::shared_ptr<const Placement> old = std::exchange(placement_, Placement::shared(scheme_, members));
    roll_call_.set_members(placement_);
    if (old != placement_ && old->members() != placement_->members()) {
      context_.host.share_changed();
    }
  }

  void leave() override { roll_call_.leave(); }
  void meet(const Peer& peer) override { roll_call_.meet(peer); }
  void forget(NodeId node) override { roll_call_.forget(node); }

  Route route(Key key) const override {
    const std::size_t replicas = context_.settings.replicas;
    Route route;
    for (const Peer& peer : claimants(key, replicas + detour_count)) {
      if (route.holders.size() < replicas) {
        route.holders.push_back(peer);
      } else if (peer.id != self_.id && !contains(route.holders, self_.id)) {
        route.next.push_back(peer);
      }
    }
    if (route.holders.empty()) {
      route.next = contacts_;
    }
    return route;
  }

  bool holds(Key key) const override { return contains(claimants(key, context_.settings.replicas), self_.id); }

  std::vector<Peer> neighbours() const override {
    std::vector<Peer> others;
    for (const WeightedPeer& member : placement_->members()) {
      if (member.peer.id != self_.id && roll_call_.attendance().has_place(member.peer.id)) {
        others.push_back(member.peer);
      }
    }
    const auto precedes_self = [this](const Peer& peer) { return peer.id < self_.id; };
    std::rotate(others.begin(), std::partition_point(others.begin(), others.end(), precedes_self), others.end());
    return others;
  }

  bool settled() const override {
    const bool leaving = !roll_call_.attendance().has_place(self_.id);
    return (leaving || placement_->find(self_.id) != nullptr) && roll_call_.calm();
  }

  std::vector<RegionSketch> sketch() const override {
    constexpr std::uint64_t cells = 1 << sketch_bits;
    constexpr double width = 1.0 / cells;
    std::vector<RegionSketch> regions;
    for (std::uint64_t cell = 0; cell < cells; ++cell) {
      if (!holds(Key{(2 * cell + 1) << (63 - sketch_bits)})) {
        continue;
      }
      const double from = static_cast<double>(cell) * width;
      if (regions.empty() || regions.back().to.front() != from) {
        regions.push_back({to_string(Key{cell << (64 - sketch_bits)}), {from}, {from}});
      }
      regions.back().to.front() += width;
    }
    return regions;
  }

 private:
  std::vector<Peer> claimants(Key key, std::size_t count) const {
    const auto has_place = [this](NodeId node) { return roll_call_.attendance().has_place(node); };
    return placement_->peers_of(placement_->lowest(key, count, has_place));
  }

  void on_places_changed() {
    context_.host.save(encode(SavedAttendance{.rumours = roll_call_.attendance().rumours()}));
    context_.host.share_changed();
  }

  OverlayContext context_;
  Peer self_;
  Scheme scheme_;
  std::vector<Peer> contacts_;
  std::shared_ptr<const Placement> placement_;
  RollCall roll_call_;
};

}  // namespace

OverlayKind kind() {
  return {"weighted", options(), [](OverlayContext context) -> std::unique_ptr<Overlay> {
            return std::make_unique<WeightedOverlay>(std::move(context));
          }};
}

}  // namespace trihop::dht::weighted
