#pragma once

#include <vector>

#include "dht/sim/fabric.h"

namespace trihop::tools::experiments {

/// A random transit-stub internet with the CAN paper's links: 100 ms between transit routers, 10 ms from a transit
/// router to a stub domain, and 1 ms within one. Of the graph itself the paper says only that the mean latency between
/// two hosts is about 115 ms, so graphs are drawn until one has that mean. Each machine is at a random stub router.
class TransitStub {
 public:
  explicit TransitStub(std::uint64_t seed);

  /// One way, by the quickest path.
  dht::Duration latency(dht::sim::MachineIndex from, dht::sim::MachineIndex to) const;

 private:
  void draw_graph(dht::Random& random);
  void draw_domain(std::size_t first, std::size_t size, double density, int delay, dht::Random& random);
  void join(std::size_t a, std::size_t b, int delay);
  double mean_between_stubs() const;

  std::uint64_t seed_;

  /// Between each two routers.
  std::vector<std::vector<int>> milliseconds_;
};

}  // namespace trihop::tools::experiments
