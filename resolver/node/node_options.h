#pragma once

#include "dht/cluster/cluster_options.h"
#include "resolver/query/recursion/recursion_options.h"

namespace trihop::resolver {

class Outside;
class Shelf;

struct NodeOptions {
  dht::ClusterOptions cluster;

  /// The version of the program, which `status` shows at every node.
  std::string release = "unreleased";

  /// Memory for cached blocks and answers.
  size_t cache_bytes = size_t{256} << 20;

  /// The way to outside primaries and secondaries, if there is one. It must outlive the node.
  Outside* outside = nullptr;

  /// There must be one, and it must outlive the node too.
  Shelf* shelf = nullptr;

  RecursionOptions recursion;
};

}  // namespace trihop::resolver
