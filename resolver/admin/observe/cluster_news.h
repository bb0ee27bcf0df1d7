#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "dht/net/address.h"
#include "dht/runtime/log.h"
#include "dht/runtime/time.h"
#include "wire/name.h"

namespace trihop::resolver {
class Node;
}

namespace trihop::resolver::observe {

/// The state of the cluster, as far as one node's own calls have shown it.
struct ClusterOutlook {
  struct Member {
    dht::Address address;
    bool is_down = false;
  };

  static ClusterOutlook of(Node& node);

  /// All but this node.
  std::map<dht::NodeId, Member> members;
  bool reaches_most_keepers = true;
  std::set<wire::Name> damaged;
};

struct News {
  dht::log::Level level;
  std::string text;
};

/// What is worth a line in the log. Nothing if nothing has changed.
std::vector<News> news_between(const ClusterOutlook& before, const ClusterOutlook& after);

}  // namespace trihop::resolver::observe
