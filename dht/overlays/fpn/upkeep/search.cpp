#include "dht/overlays/fpn/upkeep/search.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// Three hops, with room for stale records and dead nodes. A search that fails is tried again later.
constexpr std::size_t most_nodes_asked = 12;

}  // namespace

Search::Search(Pnode& node) : node_(node), service_(node.messenger) {
  service_.answer<Find>([this](const Peer& from, const Find& find) {
    node_.hear(from, find.status);
    Find::Reply reply{node_.status(), {}};
    for (const Region* step : best_steps(node_.tables().map(), node_.tables().digits(), find.key, find.count)) {
      reply.regions.push_back(*step);
    }
    return reply;
  });
}

Task<Search::Outcome> Search::find(Key key, std::vector<Peer> starts, std::uint8_t breadth) {
  Outcome outcome;
  std::vector<Peer> waiting(starts.rbegin(), starts.rend());
  std::vector<Peer> asked;
  const Find request{{}, key, breadth};
  while (!outcome.region && !waiting.empty() && asked.size() < most_nodes_asked) {
    const Peer peer = waiting.back();
    waiting.pop_back();
    if (peer.id == node_.self().id || std::find(asked.begin(), asked.end(), peer) != asked.end()) {
      continue;
    }
    asked.push_back(peer);
    Result<Find::Reply> reply = co_await node_.call(peer, request, node_.timeout());
    for (; reply && !reply->regions.empty(); reply->regions.pop_back()) {
      Region& region = reply->regions.back();
      if (!region.is_valid(node_.options.replicas)) {
        continue;
      }
      std::copy_if(region.holders.begin(), region.holders.end(), std::back_inserter(waiting),
                   [this](const Peer& holder) { return !node_.links.is_silent(holder.id); });
      if (region.prefix.contains(key)) {
        outcome.region = std::move(region);
      } else {
        outcome.passed.push_back(std::move(region));
      }
    }
  }
  co_return outcome;
}

std::vector<Peer> Search::steps_to(Key key, std::size_t regions) const {
  std::vector<Peer> peers;
  for (const Region* step : best_steps(node_.tables().map(), node_.tables().digits(), key, regions)) {
    // Starting at a holder that depends on the key spreads lookups over all of them.
    const std::size_t first = scramble(key.bits) % step->holders.size();
    for (std::size_t i = 0; i < step->holders.size(); ++i) {
      const Peer& holder = step->holders[(first + i) % step->holders.size()];
      if (holder.id != node_.self().id && !contains(peers, holder.id)) {
        peers.push_back(holder);
      }
    }
  }
  std::stable_partition(peers.begin(), peers.end(),
                        [this](const Peer& peer) { return !node_.links.is_silent(peer.id); });
  return peers;
}

}  // namespace trihop::dht::fpn
