#include "tests/dht/overlay/contract.h"

#include <algorithm>

namespace trihop::dht {
namespace {

std::vector<std::string_view> overlay_names() {
  std::vector<std::string_view> names;
  for (const OverlayKind& kind : overlay_kinds()) {
    names.push_back(kind.name);
  }
  return names;
}

std::string ids_of(std::span<const Peer> peers) {
  std::string text;
  for (const Peer& peer : peers) {
    text += fmt::format(" {}", sim::Fabric::machine_at(peer.address));
  }
  return "[" + text + " ]";
}

}  // namespace

INSTANTIATE_TEST_SUITE_P(All, OverlayContract, testing::ValuesIn(overlay_names()),
                         [](const auto& instance) { return std::string(instance.param); });

void OverlayContract::begin(std::uint64_t seed, std::uint32_t replicas) {
  constexpr std::size_t key_count = 96;
  world_ = std::make_unique<sim::OverlayWorld>(seed, OverlaySettings{std::string(GetParam()), replicas, {}});
  SeededRandom random(~seed);
  keys_ = {Key{0}, Key{~std::uint64_t{0}}};
  while (keys_.size() < key_count) {
    keys_.push_back(Key{random.next()});
  }
}

sim::OverlayNode& OverlayContract::add(double weight) {
  Node& node = world_->add_node({.weight = weight, .repair_after = repair_after});
  world_->publish_roster();
  return node;
}

void OverlayContract::grow_to(std::size_t size) {
  while (world_->size() < size) {
    add();
    run_for(1s);
  }
  EXPECT_TRUE(world_->settle()) << "growing to " << size << " nodes";
}

void OverlayContract::run_for(Duration span) {
  for (Duration left = span; left > 0s; left -= 1s) {
    world_->introduce();
    world_->simulator().run_for(std::min<Duration>(left, 1s));
  }
}

void OverlayContract::cut(const Nodes& from, const Nodes& to) {
  for (Node* sender : from) {
    for (Node* receiver : to) {
      world_->fabric().cut(sender->port().index(), receiver->port().index());
    }
  }
}

OverlayContract::Nodes OverlayContract::nodes(std::size_t first, std::size_t count) {
  Nodes chosen;
  for (std::size_t index = first; index < first + count; ++index) {
    chosen.push_back(&world_->node(index));
  }
  return chosen;
}

OverlayContract::Nodes OverlayContract::live_but(const Nodes& absent) {
  Nodes rest = world_->live_nodes();
  for (Node* node : absent) {
    std::erase(rest, node);
  }
  return rest;
}

OverlayContract::Nodes OverlayContract::holders_of(Key key) {
  Nodes holders = world_->live_nodes();
  std::erase_if(holders, [key](Node* node) { return !node->overlay().holds(key); });
  return holders;
}

double OverlayContract::share_of(Node& node) {
  // Steps of the golden ratio cover the key space evenly at every scale.
  constexpr std::uint64_t samples = 500;
  double held = 0;
  for (std::uint64_t sample = 0; sample < samples; ++sample) {
    held += node.overlay().holds(Key{sample * 0x9e3779b97f4a7c15}) ? 1 : 0;
  }
  return held / samples;
}

std::vector<std::vector<Peer>> OverlayContract::holdings_of(Node& node) const {
  std::vector<std::vector<Peer>> holdings;
  holdings.reserve(keys_.size());
  for (const Key key : keys_) {
    holdings.push_back(node.overlay().holds(key) ? node.overlay().route(key).holders : std::vector<Peer>());
  }
  return holdings;
}

Result<Location> OverlayContract::locate(Node& from, Key key) {
  return world_->simulator().finish(from.router().locate(key)).value_or(failure("the lookup did not end"));
}

testing::AssertionResult OverlayContract::agree_on(Key key, const Nodes& members) {
  std::vector<Peer> holding;
  std::vector<Peer> named;
  for (Node* node : members) {
    const Route route = node->overlay().route(key);
    const bool holds = node->overlay().holds(key);
    if (holds != contains(route.holders, node->peer().id) || contains(route.next, node->peer().id) ||
        (holds && !route.next.empty())) {
      return testing::AssertionFailure() << "node " << node->port().index() << " (holds: " << holds
                                         << ") names holders " << ids_of(route.holders) << " and next "
                                         << ids_of(route.next);
    }
    if (holds && !holding.empty() && route.holders != named) {
      return testing::AssertionFailure() << "holders name " << ids_of(named) << " and " << ids_of(route.holders);
    }
    if (holds) {
      holding.push_back(node->peer());
      named = route.holders;
    }
  }
  if (holding.size() != std::min<std::size_t>(world_->settings().replicas, members.size()) ||
      !std::is_permutation(holding.begin(), holding.end(), named.begin(), named.end())) {
    return testing::AssertionFailure() << "it is held by " << ids_of(holding) << ", who name " << ids_of(named);
  }
  const Result<Location> found = locate(*world_->simulator().random().pick(members), key);
  if (!found || found->holders != named) {
    return testing::AssertionFailure() << "it is held by " << ids_of(named) << ", but a lookup gave "
                                       << (found ? ids_of(found->holders) : found.error());
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult OverlayContract::agree(const Nodes& members) {
  for (const Key key : keys_) {
    if (testing::AssertionResult agreed = agree_on(key, members); !agreed) {
      return agreed << ", for key " << to_string(key) << " among " << members.size() << " nodes";
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult OverlayContract::converges() {
  if (!world_->settle()) {
    return testing::AssertionFailure() << "it did not settle";
  }
  return agree(world_->live_nodes());
}

testing::AssertionResult OverlayContract::converge_apart(const Nodes& members) {
  constexpr int calm_seconds_needed = 4;
  const Instant deadline = world_->simulator().now() + 5min;
  const auto is_settled = [](Node* node) { return node->overlay().settled(); };
  for (int calm = 0; calm < calm_seconds_needed;
       calm = std::all_of(members.begin(), members.end(), is_settled) ? calm + 1 : 0) {
    if (world_->simulator().now() > deadline) {
      return testing::AssertionFailure() << members.size() << " nodes did not settle by themselves";
    }
    run_for(1s);
  }
  return agree(members);
}

}  // namespace trihop::dht
