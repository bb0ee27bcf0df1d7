#pragma once

#include <vector>

#include "dht/net/subnet.h"
#include "resolver/zone/name_codec.h"
#include "wire/tsig.h"

namespace trihop::resolver {

/// Lets the holder of a key change some of a zone's records.
struct UpdateGrant {
  wire::Name key;

  /// None means all. A wildcard stands for every name below its parent, however deep.
  std::vector<wire::Name> names;

  /// None means all.
  std::vector<wire::RrType> types;

  bool covers_name(wire::NameView name) const;
  bool covers_type(wire::RrType type) const;

  bool operator==(const UpdateGrant&) const = default;
  static auto fields(auto& self) { return std::tie(self.key, self.names, self.types); }
};

/// Outside servers, and the key that signs what is sent to them.
struct Remotes {
  std::vector<dht::Address> addresses;
  std::optional<wire::Name> key;

  bool operator==(const Remotes&) const = default;
  static auto fields(auto& self) { return std::tie(self.addresses, self.key); }
};

/// A zone's dealings with the outside: who may update and transfer it, who is told of its changes, and where it comes
/// from. The default allows nobody.
struct ZoneAccess {
  /// A key may have several.
  std::vector<UpdateGrant> grants;

  /// Either is enough.
  std::vector<wire::Name> transfer_keys;
  std::vector<dht::Subnet> transfer_networks;

  Remotes notify;
  Remotes primaries;

  /// Only transfers from its primaries change a secondary zone.
  bool is_secondary() const { return !primaries.addresses.empty(); }

  /// For type ANY: whether the key may change some type of the name.
  bool allows_update(wire::NameView key, wire::NameView name, wire::RrType type) const;

  /// Whether the key had any grant.
  bool revoke_updates(wire::NameView key);

  /// `key` is the one that signed the request, if any did.
  bool allows_transfer(const std::optional<wire::Name>& key, const dht::Address& client) const;
  bool allows_notify(const std::optional<wire::Name>& key, const dht::Address& client) const;

  /// Every key that is named here, once each.
  std::vector<wire::Name> keys() const;

  bool operator==(const ZoneAccess&) const = default;
  static auto fields(auto& self) {
    return std::tie(self.grants, self.transfer_keys, self.transfer_networks, self.notify, self.primaries);
  }
};

/// The error for a key that the catalog lacks.
tl::unexpected<std::string> no_such_key(wire::NameView name);

/// Why a secondary zone takes no other write, and the cure.
std::string refusal_as_secondary(wire::NameView apex);

struct StoredKey {
  wire::TsigKey tsig;

  static auto fields(auto& self) { return std::tie(self.tsig.name, self.tsig.algorithm, self.tsig.secret); }
};

}  // namespace trihop::resolver
