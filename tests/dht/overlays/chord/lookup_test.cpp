#include "tests/dht/overlays/chord/ring_fixture.h"

namespace trihop::dht::chord {
namespace {

TEST_F(ChordRing, PathsAndTablesAreLogarithmic) {
  grow_to(128);
  simulator.run_for(3s);
  EXPECT_LT(mean_hops(300), 3.5);
  for (const Machine& machine : machines) {
    EXPECT_LE(machine.overlay->neighbours().size(), 8 + 4 + 7);
  }
}

TEST_F(ChordRing, ARecursiveLookupTakesOneTripForEachHopAndOneBack) {
  settings.options["lookup"] = "recursive";
  grow_to(100);
  simulator.run_for(3s);
  std::size_t longest = 0;
  for (int lookup = 0; lookup < 50; ++lookup) {
    const Instant began = simulator.now();
    const Key key{simulator.random().next()};
    const Result<Location> found = simulator.finish(machines[0].router->locate(key)).value();
    ASSERT_TRUE(found);
    EXPECT_EQ(simulator.now() - began, found->hops() == 0 ? 0ms : 1ms * static_cast<int>(found->hops() + 1));
    longest = std::max(longest, found->hops());
  }
  EXPECT_GE(longest, 3);
  EXPECT_GT(mean_hops(50), 1);
}

TEST_F(ChordRing, ARecursiveLookupSurvivesSilentNodes) {
  settings.options["lookup"] = "recursive";
  grow_to(60);
  simulator.run_for(3s);
  const std::vector<Machine*> order = in_ring_order();
  for (std::size_t index = 0; index < order.size(); index += 3) {
    order[index]->port.set_unplugged(true);
    order[index + 1]->stop();
  }
  for (std::size_t index = 2; index < order.size(); index += 3) {
    EXPECT_TRUE(simulator.finish(order[index]->router->locate(Key{simulator.random().next()})).value());
  }
}

}  // namespace
}  // namespace trihop::dht::chord
