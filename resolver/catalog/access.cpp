#include "resolver/catalog/access.h"

#include <algorithm>
#include <set>

namespace trihop::resolver {

bool UpdateGrant::covers_name(wire::NameView name) const {
  return names.empty() || std::ranges::any_of(names, [name](wire::NameView granted) {
           return granted.is_wildcard() ? !name.is_root() && name.parent().is_subdomain_of(granted.parent())
                                        : name == granted;
         });
}

bool UpdateGrant::covers_type(wire::RrType type) const {
  return types.empty() || std::ranges::count(types, type) != 0;
}

bool ZoneAccess::allows_update(wire::NameView key, wire::NameView name, wire::RrType type) const {
  return std::ranges::any_of(grants, [&](const UpdateGrant& grant) {
    return grant.key == key && grant.covers_name(name) && (type == wire::RrType::any || grant.covers_type(type));
  });
}

bool ZoneAccess::revoke_updates(wire::NameView key) {
  return std::erase_if(grants, [key](const UpdateGrant& grant) { return grant.key == key; }) != 0;
}

bool ZoneAccess::allows_transfer(const std::optional<wire::Name>& key, const dht::Address& client) const {
  const auto holds_client = [&client](const dht::Subnet& network) { return network.contains(client); };
  return (key && std::ranges::count(transfer_keys, *key) != 0) || std::ranges::any_of(transfer_networks, holds_client);
}

bool ZoneAccess::allows_notify(const std::optional<wire::Name>& key, const dht::Address& client) const {
  return (key && key == primaries.key) || std::ranges::count(primaries.addresses, client.ip, &dht::Address::ip) != 0;
}

std::vector<wire::Name> ZoneAccess::keys() const {
  std::set<wire::Name> named(transfer_keys.begin(), transfer_keys.end());
  for (const UpdateGrant& grant : grants) {
    named.insert(grant.key);
  }
  for (const Remotes* remotes : {&notify, &primaries}) {
    if (remotes->key) {
      named.insert(*remotes->key);
    }
  }
  return {named.begin(), named.end()};
}

tl::unexpected<std::string> no_such_key(wire::NameView name) {
  return wire::failure(
      "there is no key {}; `trihop key add` makes one, and `trihop key list` shows those that there are", name);
}

std::string refusal_as_secondary(wire::NameView apex) {
  return fmt::format("{0} is a secondary zone; change it at its primary, or run `trihop zone promote {0}` first", apex);
}

}  // namespace trihop::resolver
