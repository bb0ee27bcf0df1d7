#pragma once

#include "dht/cluster/cluster_options.h"

namespace trihop::resolver {

struct NodeOptions {
  dht::ClusterOptions cluster;

  /// Memory for cached blocks and answers.
  size_t cache_bytes = size_t{256} << 20;
};

}  // namespace trihop::resolver
