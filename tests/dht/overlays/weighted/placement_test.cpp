#include "dht/overlays/weighted/placement.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/dht/overlays/weighted/rosters.h"

namespace trihop::dht::weighted {
namespace {

const std::array schemes{
    Scheme{Method::logarithmic, 1, 1, false}, Scheme{Method::logarithmic, 1, 256, false},
    Scheme{Method::linear, 1, 7, false},      Scheme{Method::linear, 5, 32, false},
    Scheme{Method::logarithmic, 1, 1, true},  Scheme{Method::linear, 3, 1, true},
};

std::vector<Placement::Claim> every_claim(const Placement& placement, const Scheme& scheme, Key key) {
  std::vector<Placement::Claim> claims;
  for (std::uint32_t member = 0; member < placement.members().size(); ++member) {
    const auto& [peer, weight] = placement.members()[member];
    std::uint64_t nearest = ~std::uint64_t{0};
    for (std::uint32_t copy = 0; copy < scheme.copies; ++copy) {
      nearest = std::min(nearest, placement.distance(key, peer.id, copy));
    }
    if (weight > 0) {
      claims.push_back({height(scheme.method, nearest, weight), member});
    }
  }
  std::sort(claims.begin(), claims.end());
  return claims;
}

double first_share(const Placement& placement, NodeId node, Random& random) {
  constexpr int keys = 20'000;
  double won = 0;
  for (int key = 0; key < keys; ++key) {
    won += placement.peers_of(placement.lowest(Key{random.next()}, 1)).front().id == node ? 1 : 0;
  }
  return won / keys;
}

TEST(Height, TheLogarithmIsAccurateAndNeverFalls) {
  SeededRandom random(1);
  for (int trial = 0; trial < 5000; ++trial) {
    const std::uint64_t distance = random.next() >> (1 + random.below(63));
    const double expected = -std::log1p(-std::ldexp(static_cast<double>(distance), -64)) / std::log(2.0);
    ASSERT_NEAR(std::ldexp(static_cast<double>(logarithmic_cost(distance)), -cost_fraction_bits), expected, 1e-13);
    ASSERT_LE(logarithmic_cost(distance), logarithmic_cost(distance + (random.next() >> (1 + random.below(63)))));
    ASSERT_LE(linear_cost(distance), logarithmic_cost(distance));
  }
  EXPECT_EQ(logarithmic_cost(~std::uint64_t{0}), std::uint64_t{64} << cost_fraction_bits);
}

TEST(Placement, IsTheSameOnEveryMachineAndInEveryVersion) {
  SeededRandom random(2);
  const std::vector<WeightedPeer> roster = roster_with({1, 2.5, 0.1, 7, 3}, random);
  std::uint64_t fingerprint = 0;
  for (const Scheme& scheme : schemes) {
    const Placement placement(scheme, roster);
    for (int key = 0; key < 200; ++key) {
      for (const Placement::Claim& claim : placement.lowest(Key{random.next()}, 3)) {
        fingerprint = scramble(fingerprint + std::bit_cast<std::uint64_t>(claim.height)) + claim.member;
      }
    }
  }
  EXPECT_EQ(fingerprint, 18409857367195525286U) << "this is a change to the peer protocol";
}

TEST(Placement, TheTablesFindWhatAScanOfAllMembersWould) {
  SeededRandom random(3);
  for (const Scheme& scheme : schemes) {
    for (const std::size_t size : {0, 1, 2, 5, 60}) {
      std::vector<double> weights(size);
      for (double& weight : weights) {
        weight = random.chance(0.1) ? 0 : std::exp2(20 * random.fraction() - 10);
      }
      const Placement placement(scheme, roster_with(weights, random));
      const auto is_even = [](NodeId node) { return node.bits % 2 == 0; };
      for (int trial = 0; trial < 50; ++trial) {
        const Key key{trial < 2 ? -static_cast<std::uint64_t>(trial) : random.next()};
        std::vector<Placement::Claim> expected = every_claim(placement, scheme, key);
        std::erase_if(expected, [&](const auto& claim) { return !is_even(placement.members()[claim.member].peer.id); });
        expected.resize(std::min<std::size_t>(expected.size(), 3));
        ASSERT_EQ(placement.lowest(key, 3, is_even), expected);
      }
    }
  }
}

TEST(Placement, ALookupWeighsFewOfManyMembers) {
  SeededRandom random(4);
  std::vector<double> weights(20'000);
  std::generate(weights.begin(), weights.end(), [&random] { return std::exp2(10 * random.fraction()); });
  const Placement placement({}, roster_with(weights, random));
  int weighed = 0;
  for (int key = 0; key < 100; ++key) {
    placement.lowest(Key{random.next()}, 3, [&weighed](NodeId) { return ++weighed > 0; });
  }
  EXPECT_LT(weighed / 100, 15);
}

TEST(Placement, KeysMoveOnlyToAMemberThatGainsWeight) {
  SeededRandom random(5);
  for (const Scheme& scheme : schemes) {
    std::vector<WeightedPeer> roster = roster_with({0, 1, 2, 1, 0.5, 4, 1}, random);
    const Placement before(scheme, roster);
    roster[0].weight = 3;
    const Placement after(scheme, roster);
    for (int trial = 0; trial < 300; ++trial) {
      const Key key{random.next()};
      std::vector<Peer> others = after.peers_of(after.lowest(key, 3));
      std::erase(others, roster[0].peer);
      ASSERT_EQ(others, before.peers_of(before.lowest(key, others.size())));
    }
  }
}

TEST(Placement, TheLogarithmicMethodIsFairWithPartitionsOrDoubleHashing) {
  SeededRandom random(6);
  const std::vector<WeightedPeer> roster = roster_with({2, 5, 1, 0.8, 6}, random);
  for (const Scheme& scheme : {Scheme{.partitions = 1024}, Scheme{.double_hashing = true}}) {
    const Placement placement(scheme, roster);
    EXPECT_NEAR(first_share(placement, roster[2].peer.id, random), 1 / 14.8, 0.01);
    EXPECT_NEAR(first_share(placement, roster[4].peer.id, random), 6 / 14.8, 0.02);
  }
}

TEST(Placement, TheRostersOrderDoesNotMatter) {
  SeededRandom random(7);
  std::vector<WeightedPeer> roster = roster_with({1, 2, 3, 4, 5}, random);
  const auto first = Placement::shared({}, roster);
  EXPECT_EQ(Placement::shared({}, roster), first);
  EXPECT_NE(Placement::shared({.copies = 2}, roster), first);
  std::reverse(roster.begin(), roster.end());
  EXPECT_EQ(Placement::shared({}, roster)->lowest(Key{9}, 3), first->lowest(Key{9}, 3));
  EXPECT_EQ(Placement::shared({}, roster)->fingerprint(), first->fingerprint());
  roster[0].weight = 6;
  EXPECT_NE(Placement::shared({}, roster)->fingerprint(), first->fingerprint());
}

}  // namespace
}  // namespace trihop::dht::weighted
