#include "dht/overlays/chord/chord_overlay.h"

#include "dht/overlays/chord/seeker.h"
#include "dht/overlays/chord/stabiliser.h"

namespace trihop::dht::chord {
namespace {

/// Keeps a heavy machine from flooding its contact.
constexpr std::size_t max_joins_at_once = 32;

/// Heartbeats offer one member in an interval, so more than this means that the checks are stuck on silent machines.
constexpr std::size_t max_ring_checks = 4;

class ChordOverlay final : public Overlay {
 public:
  explicit ChordOverlay(OverlayContext context)
      : context_(std::move(context)),
        clock_(context_.messenger.clock()),
        tables_(context_),
        seeker_(context_.messenger, tables_),
        stabiliser_(context_, tables_),
        ring_checks_(clock_),
        upkeep_(clock_) {}

  void start(std::span<const Peer> contacts) override {
    for (auto contact = contacts.rbegin(); contact != contacts.rend(); ++contact) {
      tables_.add_contact(*contact);
    }
    tables_.restore(std::exchange(context_.saved, {}));
    if (tables_.neighbourhood.nodes().empty() && tables_.contacts.empty()) {
      tables_.neighbourhood.found();
    }
    upkeep_.spawn(stabiliser_.keep_up());
    upkeep_.spawn(join());
  }

  void leave() override { stabiliser_.leave(); }

  Route route(Key key) const override { return tables_.route(key); }
  bool holds(Key key) const override { return contains(tables_.neighbourhood.holders(key), tables_.self.id); }
  bool forwards_lookups() const override { return tables_.parameters.recursive; }

  std::vector<Peer> neighbours() const override {
    std::vector<Peer> machines = tables_.neighbourhood.machines();
    tables_.fingers.add_machines(machines);
    return machines;
  }

  bool settled() const override { return stabiliser_.stable(); }

  void meet(const Peer& peer) override {
    tables_.add_contact(peer);
    if (tables_.silences.is_silent(peer.id)) {
      tables_.neighbourhood.readdress(peer);
    }
    if (!tables_.neighbourhood.nodes().empty() && !tables_.neighbourhood.retired() &&
        ring_checks_.size() < max_ring_checks) {
      ring_checks_.spawn(check_ring(context_.random.pick(tables_.neighbourhood.nodes()).position, peer));
    }
  }

  void forget(NodeId node) override {
    if (node != tables_.self.id) {
      stabiliser_.note_gone(node);
    }
  }

  std::vector<RegionSketch> sketch() const override {
    const auto fraction = [](Position position) { return static_cast<double>(position) * 0x1p-64; };
    std::vector<RegionSketch> arcs;
    for (const VirtualNode& node : tables_.neighbourhood.nodes()) {
      if (!holds(Key{node.position})) {
        continue;
      }
      Position from = node.position;
      for (const Point& point : node.predecessors) {
        from = point.position;
        if (point.machine.id == tables_.self.id || !holds(Key{from})) {
          break;
        }
      }
      const bool whole_ring = from == node.position;
      arcs.push_back({to_string(Key{node.position}),
                      {whole_ring ? 0 : fraction(from)},
                      {whole_ring ? 1 : fraction(node.position)}});
    }
    return arcs;
  }

 private:
  /// Joins the virtual nodes that are not on the ring, and then keeps their fingers.
  Task<> join() {
    const Instant give_up = clock_.now() + context_.node.repair_after + 2 * tables_.parameters.interval;
    Scope joins(clock_);
    while (true) {
      for (const Position position : tables_.parameters.positions) {
        if (tables_.neighbourhood.find(position) == nullptr) {
          co_await joins.room(max_joins_at_once);
          joins.spawn(join_at(position));
        }
      }
      co_await joins.join();
      if (tables_.neighbourhood.nodes().size() == tables_.parameters.positions.size()) {
        break;
      }
      co_await clock_.sleep(context_.random.around(tables_.parameters.interval) / 2);
      if (tables_.neighbourhood.nodes().empty() && clock_.now() > give_up) {
        // Perhaps every member is waiting to join, as after a founder lost its state. Rings merge when they meet.
        tables_.neighbourhood.found();
        stabiliser_.note_change();
      }
    }
    co_await seeker_.keep_fingers(context_.random);
  }

  /// A joiner has whole lists before any other node hears of it (Zave).
  Task<> join_at(Position position) {
    std::vector<Peer> first = tables_.contacts;
    if (!tables_.neighbourhood.nodes().empty()) {
      first.push_back(tables_.self);
    }
    const Seek request{position, true};
    std::optional<Vicinity> vicinity = co_await seeker_.seek(request, std::move(first));
    if (!vicinity) {
      co_return;
    }
    // The ring may still list this node from before a restart.
    if (vicinity->ahead.front().position == position) {
      vicinity->ahead.erase(vicinity->ahead.begin());
    }
    tables_.neighbourhood.add({{position, std::move(vicinity->ahead), std::move(vicinity->behind)}});
    stabiliser_.note_change();
  }

  /// A search for one of this machine's nodes that starts at another machine must find that node. If it finds another,
  /// the ring has split, or winds more than once round the circle (section 7), and one link starts the repair.
  Task<> check_ring(Position own, Peer witness) {
    const Seek request{own, false};
    std::vector<Peer> first{witness};
    const std::optional<Vicinity> vicinity = co_await seeker_.seek(request, std::move(first));
    if (vicinity && vicinity->ahead.front().position != own) {
      stabiliser_.introduce(own, Side::ahead, vicinity->ahead.front());
    }
  }

  OverlayContext context_;
  Clock& clock_;
  Tables tables_;
  Seeker seeker_;
  Stabiliser stabiliser_;
  Scope ring_checks_;
  Scope upkeep_;
};

}  // namespace

OverlayKind kind() {
  return {"chord", options(), [](OverlayContext context) -> std::unique_ptr<Overlay> {
            return std::make_unique<ChordOverlay>(std::move(context));
          }};
}

}  // namespace trihop::dht::chord
