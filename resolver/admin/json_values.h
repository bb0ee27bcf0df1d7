#pragma once

#include <nlohmann/json.hpp>

#include "dht/net/address.h"
#include "resolver/admin/request.h"
#include "wire/name.h"

namespace trihop::resolver::admin {

template <typename Items, typename Convert>
Json array_of(const Items& items, Convert to_json) {
  Json array = Json::array();
  for (const auto& item : items) {
    array.push_back(to_json(item));
  }
  return array;
}

/// The names as an array of text.
inline Json names_json(const std::vector<wire::Name>& names) {
  return array_of(names, [](const wire::Name& name) { return name.to_text(); });
}

/// Null for no address, as a lone node has.
inline Json address_json(const dht::Address& address) {
  return address ? Json(dht::to_string(address)) : Json();
}

inline Json peers_json(const std::vector<dht::Peer>& peers) {
  return array_of(peers, [](const dht::Peer& peer) { return address_json(peer.address); });
}

}  // namespace trihop::resolver::admin
