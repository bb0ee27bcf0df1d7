#pragma once

#include <optional>
#include <string>

#include "dht/key.h"
#include "resolver/zone/name_codec.h"

namespace trihop::resolver {

/// What the catalog keeps of a token for the HTTP API. The token's text is kept nowhere.
struct ApiToken {
  std::string name;

  /// Of the token's text, which is too random to need a salt or a slow hash.
  dht::Digest digest;

  bool read_only = false;

  /// The one zone that it may see, which need not exist yet. Nothing for all.
  std::optional<wire::Name> zone;

  static auto fields(auto& self) { return std::tie(self.name, self.digest, self.read_only, self.zone); }
};

}  // namespace trihop::resolver
