#pragma once

#include "dht/net/subnet.h"
#include "resolver/query/recursion/forward/rules.h"

namespace trihop::resolver {

class Upstream;

struct RecursionOptions {
  /// With none, the node answers for hosted zones only.
  ForwardRules rules;

  /// Who may recurse; if empty, loopback.
  std::vector<dht::Subnet> clients;

  /// Needed if there are rules. It must outlive the node.
  Upstream* upstream = nullptr;
};

}  // namespace trihop::resolver
