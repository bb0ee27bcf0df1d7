#include "dht/overlays/chord/tables.h"

#include <algorithm>

#include "dht/net/messenger.h"
#include "dht/runtime/log.h"

namespace trihop::dht::chord {
namespace {

/// Any one that answers is enough.
constexpr std::size_t max_contacts = 32;

}  // namespace

Tables::Tables(const OverlayContext& context)
    : self(context.messenger.self()),
      parameters(context),
      silences(context.messenger.clock(), context.node),
      neighbourhood(self, parameters, silences, context.host),
      fingers(neighbourhood, parameters) {}

Route Tables::route(Key key) const {
  Route route{neighbourhood.holders(key), {}};
  if (contains(route.holders, self.id)) {
    return route;
  }
  route.next = route.holders.empty() ? ways_to(key.bits) : fingers.closer_to(key.bits);
  if (!parameters.shortcuts && !route.next.empty()) {
    route.holders.clear();
  }
  return route;
}

std::vector<Peer> Tables::ways_to(Position position) const {
  std::vector<Peer> ways = fingers.closer_to(position);
  if (ways.empty() && !neighbourhood.nodes().empty()) {
    const VirtualNode& node = neighbourhood.own_from(position - 1, Side::behind);
    for (const Point& point : node.successors) {
      if (point.machine.id != self.id && !contains(ways, point.machine.id)) {
        ways.push_back(point.machine);
      }
    }
    if (ways.empty()) {
      ways = neighbourhood.machines();
      ways.resize(std::min(ways.size(), max_contacts));
    }
  }
  return ways.empty() ? contacts : ways;
}

void Tables::add_contact(const Peer& contact) {
  if (contact.id == self.id || std::find(contacts.begin(), contacts.end(), contact) != contacts.end()) {
    return;
  }
  contacts.insert(contacts.begin(), contact);
  contacts.resize(std::min(contacts.size(), max_contacts));
}

Bytes Tables::save() const {
  return encode(SavedTables{.nodes = neighbourhood.nodes()});
}

void Tables::restore(ByteView saved) {
  if (saved.empty()) {
    return;
  }
  std::optional<SavedTables> tables = decode<SavedTables>(saved);
  if (!tables || tables->format != SavedTables::current_format) {
    log::warning("the saved Chord tables are in an unknown format, so this node joins the ring afresh");
    return;
  }
  // The weight may be less than it was.
  std::erase_if(tables->nodes, [this](const VirtualNode& node) {
    return !std::binary_search(parameters.positions.begin(), parameters.positions.end(), node.position);
  });
  neighbourhood.add(std::move(tables->nodes));
}

}  // namespace trihop::dht::chord
