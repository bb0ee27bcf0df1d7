#pragma once

#include <optional>

#include "dht/net/address.h"
#include "dht/runtime/task.h"
#include "dht/runtime/time.h"

namespace trihop::dht {

/// The application numbers its kinds of item. The numbers are part of the peer protocol.
enum class ItemKind : std::uint8_t {};

/// Something that can be looked up. Only the source of its kind knows what its name means.
struct Item {
  ItemKind kind{};
  Key key;
  Bytes name;

  bool operator<(const Item& other) const {
    return std::tie(key, kind, name) < std::tie(other.key, other.kind, other.name);
  }
  static auto fields(auto& self) { return std::tie(self.kind, self.key, self.name); }
};

struct Copy {
  SharedBytes content;

  /// When work on the original began, by this node's clock. Travel can make it earlier than the truth, but not later.
  Instant made;
  Duration lifetime{};

  /// Expired, and given only because nothing better could be had.
  bool stale = false;

  Instant expiry() const { return made + lifetime; }
};

/// Accepts a copy of any age.
constexpr Duration any_age = Duration::max();

struct LookupPolicy {
  /// Whether producing the item is work that the cluster should do once, at the first of the key's holders that is up.
  /// Otherwise any node that can produce it does.
  bool only_at_home = false;

  /// A node is given a few round trips to show that it is alive, and at least this long.
  Duration least_patience{};

  /// How long a lookup waits for other nodes.
  Duration time_limit = 1s;
};

/// One kind of item, as one node has it.
class ItemSource {
 public:
  virtual ~ItemSource() = default;

  /// Only demand counts towards keeping an item in the cache.
  enum class Purpose : std::uint8_t { demand, upkeep };

  /// An unexpired copy from this node's cache.
  virtual std::optional<Copy> cached(const Item& item, Purpose purpose) = 0;

  /// Whether a copy from another node may be used.
  virtual bool is_sound(const Item& item, const Copy& copy) const = 0;

  /// Offers the cache a copy that is sound, or was produced here.
  virtual void keep(const Item& item, const Copy& copy) = 0;

  virtual bool can_produce(const Item& item) const = 0;

  /// Gets the item from where it originates. Must end in bounded time.
  virtual Task<std::optional<Copy>> produce(Item item) = 0;
};

/// What one node has of an item, for people to look at.
struct Sighting {
  enum class Holding : std::uint8_t { nothing, cached, pushed };

  Holding holding = Holding::nothing;
  Duration time_left{};

  /// Lookups that other nodes have sent it for this key, in the current second.
  std::uint32_t requests = 0;

  static auto fields(auto& self) { return std::tie(self.holding, self.time_left, self.requests); }
};

}  // namespace trihop::dht
