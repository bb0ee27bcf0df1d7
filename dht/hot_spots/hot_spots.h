#pragma once

#include <memory>

#include "dht/hot_spots/pursuit.h"
#include "dht/hot_spots/pusher.h"
#include "dht/hot_spots/recall.h"
#include "dht/runtime/future.h"

namespace trihop::dht {

/// Looks items up so that popular ones burden no single node, on any overlay ("A Scalable Content-Addressable Network",
/// section 3.8). A lookup is handed from node to node along the overlay's route. Each node looks in its cache first,
/// joins a lookup of the same item that is under way, and caches the reply on its way back.
class HotSpots {
 public:
  /// Nodes that one lookup may pass through or over: twice the longest route of a flat CAN of a thousand nodes.
  static constexpr std::size_t max_hops = 64;

  /// Distinct items that are being looked up at once. Past this a lookup fails, and its caller goes its own way.
  static constexpr std::size_t max_flights = 8192;

  HotSpots(Messenger& messenger, const Overlay& overlay, Random& random, HotSpotSettings settings = {});

  /// The source must outlive this.
  void add_source(ItemKind kind, ItemSource& source, LookupPolicy policy);

  /// For an item that this node's cache lacks. Copies older than `max_age` are passed by. Nothing if no node on the way
  /// has the item or can produce it in time.
  Task<std::optional<Copy>> find(Item item, Duration max_age = any_age);

  /// Drops the pushed copies of this kind, and keeps new lookups from joining those under way.
  void forget(ItemKind kind);

  /// Asks a node, which may be this one, what it has of the item.
  Task<Result<Sighting>> inspect(const Peer& peer, Item item);

  const HotSpotCounters& counters() const { return context_.counters; }
  std::size_t pushed_copies() const { return pusher_.pushed_count(); }

 private:
  using Found = hot_spots::Found;
  using LookUp = hot_spots::LookUp;
  using Shelf = hot_spots::Shelf;

  /// The one lookup of an item that this node has under way, however many wait for it.
  struct Flight {
    explicit Flight(Clock& clock) : outcome(clock) {}

    Future<std::optional<Found>> outcome;
    std::vector<NodeId> awaited;
  };

  struct Way {
    std::vector<Peer> steps;
    bool steps_are_holders = false;

    /// Whether this node is the home once the steps have been passed over.
    bool ends_here = false;
  };

  Task<Result<hot_spots::Delivery>> on_look_up(Peer from, LookUp request);
  std::optional<Copy> copy_for_peer(Shelf& shelf, const LookUp& request);
  std::optional<Copy> if_young_enough(std::optional<Copy> copy, Duration max_age) const;
  Task<std::optional<Found>> join_flight(Shelf& shelf, LookUp request);
  Task<> fly(Shelf& shelf, LookUp request, std::shared_ptr<Flight> flight);
  Task<std::optional<Found>> seek(Shelf& shelf, LookUp request, Flight& flight);
  Task<std::optional<Found>> produce(Shelf& shelf, LookUp request);
  Way way_for(const Shelf& shelf, LookUp& request) const;
  Sighting sight(const Item& item);

  hot_spots::Context context_;
  hot_spots::Pusher pusher_;
  hot_spots::Recall recall_;
  std::map<Item, std::shared_ptr<Flight>> flights_;

  /// Who answered this node's last lookup of a key from afar. The next goes straight there.
  std::unordered_map<Key, Peer> shortcuts_;

  Scope flying_;
  Service service_;
};

}  // namespace trihop::dht
