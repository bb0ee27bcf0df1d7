#include "tools/experiments/can/transit_stub.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace trihop::tools::experiments {
namespace {

constexpr std::size_t transit_routers = 4;
constexpr std::size_t stubs_per_transit_router = 3;
constexpr std::size_t routers_per_stub = 8;
constexpr std::size_t stub_routers = transit_routers * stubs_per_transit_router * routers_per_stub;
constexpr std::size_t all_routers = transit_routers + stub_routers;

/// The chance of a link between two routers of a domain, besides those that make it connected.
constexpr double transit_density = 0.4;
constexpr double stub_density = 0.25;

constexpr int no_path = 1'000'000;

}  // namespace

TransitStub::TransitStub(std::uint64_t seed) : seed_(seed) {
  constexpr double published_mean = 115;
  dht::SeededRandom random(seed);
  do {
    draw_graph(random);
  } while (std::abs(mean_between_stubs() / published_mean - 1) > 0.06);
}

dht::Duration TransitStub::latency(dht::sim::MachineIndex from, dht::sim::MachineIndex to) const {
  const auto router_of = [this](dht::sim::MachineIndex machine) {
    return transit_routers + dht::scramble(seed_ + machine) % stub_routers;
  };
  return std::chrono::milliseconds(from == to ? 0 : std::max(1, milliseconds_[router_of(from)][router_of(to)]));
}

void TransitStub::draw_graph(dht::Random& random) {
  milliseconds_.assign(all_routers, std::vector(all_routers, no_path));
  draw_domain(0, transit_routers, transit_density, 100, random);
  for (std::size_t first = transit_routers, stub = 0; first < all_routers; first += routers_per_stub, ++stub) {
    draw_domain(first, routers_per_stub, stub_density, 1, random);
    join(first, stub % transit_routers, 10);
  }
  // Floyd and Warshall's shortest paths.
  for (std::size_t via = 0; via < all_routers; ++via) {
    for (std::vector<int>& from : milliseconds_) {
      for (std::size_t to = 0; to < all_routers; ++to) {
        from[to] = std::min(from[to], from[via] + milliseconds_[via][to]);
      }
    }
  }
}

void TransitStub::draw_domain(std::size_t first, std::size_t size, double density, int delay, dht::Random& random) {
  for (std::size_t router = 0; router < size; ++router) {
    join(first + router, first + router, 0);
    const std::size_t anchor = random.below(router);
    for (std::size_t earlier = 0; earlier < router; ++earlier) {
      if (earlier == anchor || random.chance(density)) {
        join(first + router, first + earlier, delay);
      }
    }
  }
}

void TransitStub::join(std::size_t a, std::size_t b, int delay) {
  milliseconds_[a][b] = delay;
  milliseconds_[b][a] = delay;
}

double TransitStub::mean_between_stubs() const {
  double total = 0;
  for (std::size_t from = transit_routers; from < all_routers; ++from) {
    total += std::accumulate(milliseconds_[from].begin() + transit_routers, milliseconds_[from].end(), 0);
  }
  return total / (stub_routers * stub_routers);
}

}  // namespace trihop::tools::experiments
