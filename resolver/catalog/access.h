#pragma once

#include <vector>

#include "dht/net/address.h"
#include "resolver/zone/name_codec.h"
#include "wire/tsig.h"

namespace trihop::resolver {

/// Who may update and transfer a zone. The default allows nobody.
struct ZoneAccess {
  std::vector<wire::Name> update_keys;
  std::vector<wire::Name> transfer_keys;
  std::vector<dht::Address> notify;

  bool operator==(const ZoneAccess&) const = default;
  static auto fields(auto& self) { return std::tie(self.update_keys, self.transfer_keys, self.notify); }
};

struct StoredKey {
  wire::TsigKey tsig;

  static auto fields(auto& self) { return std::tie(self.tsig.name, self.tsig.algorithm, self.tsig.secret); }
};

}  // namespace trihop::resolver
