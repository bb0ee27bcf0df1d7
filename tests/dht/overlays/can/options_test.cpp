#include <algorithm>
#include <set>

#include "tests/dht/overlays/can/can_world.h"

namespace trihop::dht::can {
namespace {

double hops_with(std::map<std::string, std::string> options) {
  CanWorld world(1, 1, std::move(options));
  world.grow_to(128);
  return world.mean_hops();
}

std::size_t copies_with(std::uint32_t replicas, std::map<std::string, std::string> options) {
  CanWorld world(1, replicas, std::move(options));
  world.grow_to(32);
  const Key key{world.simulator().random().next()};
  return world.simulator().finish(world.node(0).router().holders(key)).value().value().size();
}

TEST(CanOptions, DimensionsRealitiesPeersAndHashesEachShortenPaths) {
  const double plain = hops_with({});
  EXPECT_NEAR(plain, 5.7, 0.8) << "(d / 4) n^(1 / d)";
  EXPECT_LT(hops_with({{"dimensions", "4"}}), 0.8 * plain);
  EXPECT_LT(hops_with({{"realities", "2"}}), 0.8 * plain);
  EXPECT_LT(hops_with({{"peers", "4"}}), 0.8 * plain);
  EXPECT_LT(hops_with({{"hashes", "4"}}), 0.8 * plain);
}

TEST(CanOptions, EachPointOfAKeyHasACopyAndBackupsMakeUpTheRest) {
  EXPECT_EQ(copies_with(1, {{"hashes", "3"}}), 3);
  EXPECT_EQ(copies_with(1, {{"realities", "2"}}), 2);
  EXPECT_EQ(copies_with(3, {{"hashes", "2"}}), 3);
  EXPECT_EQ(copies_with(5, {{"realities", "2"}, {"peers", "2"}}), 5);
}

/// With machines at four sites, the fraction of neighbours that are at a node's own.
double neighbours_on_site(const std::string& landmarks) {
  constexpr sim::MachineIndex sites = 4;
  CanWorld world(1, 1, {{"landmarks", landmarks}, {"uniform-partitioning", "off"}});
  world.fabric().conditions().distance = [](sim::MachineIndex from, sim::MachineIndex to) {
    return 2ms * std::abs(static_cast<int>(from % sites) - static_cast<int>(to % sites));
  };
  world.grow_to(128);
  double near = 0;
  double all = 0;
  for (sim::OverlayNode* node : world.live_nodes()) {
    for (const Peer& neighbour : node->overlay().neighbours()) {
      near += sim::Fabric::machine_at(neighbour.address) % sites == node->port().index() % sites ? 1 : 0;
      ++all;
    }
  }
  return near / all;
}

TEST(CanOptions, LandmarksMakeNearbyMachinesNeighbours) {
  EXPECT_LT(neighbours_on_site("0"), 0.35);
  EXPECT_GT(neighbours_on_site("4"), 0.55);
}

TEST(CanOptions, EachOrderingOfLandmarksHasItsOwnPortion) {
  const Torus torus(2);
  SeededRandom random(1);
  Landmarks::Ordering ordering{0, 1, 2};
  std::set<std::pair<int, int>> portions;
  do {
    const Torus::Coordinates point = torus.lowest_corner(point_for(ordering, torus, 0, random));
    portions.emplace(3 * std::ldexp(point[0], -64), 2 * std::ldexp(point[1], -64));
  } while (std::next_permutation(ordering.begin(), ordering.end()));
  EXPECT_EQ(portions.size(), 6);
}

}  // namespace
}  // namespace trihop::dht::can
