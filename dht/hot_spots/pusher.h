#pragma once

#include <set>
#include <unordered_map>

#include "dht/hot_spots/context.h"

namespace trihop::dht::hot_spots {

/// Replication, as in section 3.8 of "A Scalable Content-Addressable Network": counts the demand for each key, pushes
/// copies of what overloads this node to its neighbours, and holds the copies that they push to it.
///
/// Each time the demand doubles there is another push, to other neighbours, which is passed on once more than the last.
/// From the second on, the nodes that are answered pass their copies on too, which costs this one nothing. So the area
/// that has copies grows with the crowd.
class Pusher {
 public:
  /// Neighbours that one push goes to.
  static constexpr std::size_t fan_out = 8;

  /// A push that is passed on this often reaches about 600 nodes.
  static constexpr std::uint8_t max_reach = 2;

  /// Items that are being pushed, or taken, at once. Few keys can be hot at the same time.
  static constexpr std::size_t max_hot_items = 1024;

  explicit Pusher(Context& context);

  /// Counts another node's lookup, and returns how many there have been for its key in this second.
  std::uint32_t note_request(Key key);
  std::uint32_t requests_for(Key key);

  /// Call when the lookup with this count is answered. It pushes if that is due, and says whether the asker should pass
  /// the copy on.
  bool relieve(const Item& item, std::uint32_t requests);

  /// Pushes for an overloaded node that has asked for that.
  void pass_on(const Item& item);

  /// Has one other node cache what only this one has, so that it outlives a restart.
  void place_spare(const Item& item);

  /// The copy that was pushed to this node, if it has not expired.
  std::optional<Copy> pushed(const Item& item) const;
  Duration time_left(const Item& item) const;
  std::size_t pushed_count() const { return held_.size(); }

  void drop_all(ItemKind kind);

 private:
  struct Held {
    Copy copy;
    Instant until;
    Timer expiry;
  };

  /// The pushes of one item, remembered for as long as their copies last.
  struct Campaign {
    std::vector<Peer> offered_to;
    std::uint8_t next_reach = 0;
    Timer expiry;
  };

  void send_offers(const Item& item, Campaign& campaign, std::uint8_t reach);

  /// Null unless this node has a copy to give.
  Campaign* campaign_for(const Item& item);

  void on_offer(const Peer& from, Offer offer);
  Task<> take(Peer from, Offer offer);
  bool hold(const Item& item, const Copy& copy);
  void drop(const Item& item);
  Glimpse on_peek(const Item& item);
  std::optional<Copy> any_copy(const Item& item);

  Context& context_;
  Instant window_start_;
  std::unordered_map<Key, std::uint32_t> requests_;
  std::map<Item, Campaign> campaigns_;
  std::map<Item, Held> held_;
  std::size_t held_bytes_ = 0;
  std::set<Item> being_taken_;
  Scope takes_;
  Service service_;
};

}  // namespace trihop::dht::hot_spots
