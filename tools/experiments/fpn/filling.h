#pragma once

#include <optional>

#include "dht/result.h"
#include "tools/experiments/progress.h"
#include "tools/experiments/report/report.h"

namespace trihop::tools::experiments::fpn {

/// The workload of the paper's section 5.3: random keys are written without end to nodes that take 1,000 keys in N = 4
/// full regions, and nodes are added as late as possible.
struct Filling {
  std::size_t nodes = 0;
  bool oversubscribe = true;

  /// The utilisation at which a node is added. With none, or short of it, one is added when the system is full.
  std::optional<double> threshold;

  /// Whether each node that must transfer a region is first introduced to the freest nodes of the whole network.
  bool global_knowledge = false;
};

/// All are over the number of nodes.
struct FillingHistory {
  /// In percent, at each time that the system was full.
  std::vector<Point> utilisation_when_full;

  /// Keys written or moved so far, for each key stored.
  std::vector<Point> transfer_rate;

  /// The part of that rate that joining nodes took from their donors (section 5.1).
  std::vector<Point> taken_by_joiners;
};

dht::Result<FillingHistory> fill(const Filling& filling, std::uint64_t seed, Progress& progress);

}  // namespace trihop::tools::experiments::fpn
