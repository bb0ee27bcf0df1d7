#pragma once

#include "dht/net/codec.h"
#include "resolver/zone/name_codec.h"
#include "wire/types.h"

namespace trihop::resolver {

/// A question for a server outside the cluster, with the flags that change its answer.
struct OutsideQuestion {
  /// In lower case.
  wire::Name name;
  wire::RrType type{};
  bool dnssec_ok = false;
  bool checking_disabled = false;

  static auto fields(auto& self) { return std::tie(self.name, self.type, self.dnssec_ok, self.checking_disabled); }
};

}  // namespace trihop::resolver
