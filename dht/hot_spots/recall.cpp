#include "dht/hot_spots/recall.h"

#include <algorithm>

#include "dht/net/replies.h"

namespace trihop::dht::hot_spots {

Task<std::optional<Copy>> Recall::find(const Shelf& shelf, LookUp request) {
  const Instant asked = context_.now();
  if (asked - started_ > period) {
    co_return std::nullopt;
  }
  std::vector<Peer> awaited = peers_to_ask(shelf, request);
  const Peek peek{request.item};
  Replies<Peek> replies(context_.messenger);
  replies.ask_all(awaited, peek, shelf.policy.time_limit);
  const Instant deadline = asked + context_.patience(shelf, NodeId());
  while (const auto arrival = co_await replies.next_within(deadline - context_.now())) {
    std::erase(awaited, arrival->peer);
    if (!arrival->reply) {
      continue;
    }
    const std::optional<Copy> copy = shelf.unpack(request.item, arrival->reply->parcel, asked, context_.now());
    if (copy && asked - copy->made <= request.max_age) {
      ++context_.counters.recalled;
      co_return copy;
    }
    // Until this node has its place, others still take on what will be its items.
    if (arrival->reply->caching_for < asked - started_ && context_.overlay.settled()) {
      younger_.emplace(request.item.kind, arrival->peer.id);
    }
  }
  for (const Peer& peer : awaited) {
    context_.messenger.health().note_silent(peer.id);
  }
  co_return std::nullopt;
}

std::vector<Peer> Recall::peers_to_ask(const Shelf& shelf, const LookUp& request) const {
  std::vector<Peer> peers = context_.overlay.route(request.item.key).holders;
  for (const Peer& neighbour : context_.overlay.neighbours()) {
    if (peers.size() <= max_asked && !contains(peers, neighbour.id)) {
      peers.push_back(neighbour);
    }
  }
  std::erase_if(peers, [&](const Peer& peer) {
    return peer.id == context_.self().id || younger_.contains({request.item.kind, peer.id}) ||
           std::find(request.visited.begin(), request.visited.end(), peer.id) != request.visited.end() ||
           context_.is_given_up(shelf, peer.id);
  });
  return peers;
}

}  // namespace trihop::dht::hot_spots
