#include "dht/membership/gathering.h"

#include "dht/consensus/decision.h"
#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

constexpr Duration gathering_timeout = 2s;

/// Time enough for a founder to sync its folder and answer as a cluster. If it has died, the others then try again.
constexpr Duration pledge_span = 10s;

}  // namespace

struct Gathering::Report {
  NodeId node;
  std::vector<Address> known;
  bool pledges = false;

  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.node), ignorable<2>(self.known), ignorable<3>(self.pledges));
  }
};

struct Gathering::Ask {
  static constexpr MessageType type = message_type(Family::membership, 4);
  using Reply = Report;

  /// Without it, the asker gives back any pledge.
  bool wants_pledge = false;

  static auto numbered(auto& self) { return std::tuple(essential<1>(self.wants_pledge)); }
};

Gathering::Gathering(Messenger& messenger, std::size_t expected, std::vector<Address>& seeds)
    : messenger_(messenger), expected_(expected), seeds_(seeds), service_(messenger) {
  service_.answer<Ask>([this](const Peer& from, const Ask& ask) { return answer(from, ask); });
}

Task<bool> Gathering::should_found() {
  const NodeId self = messenger_.self().id;
  const std::size_t known = seeds_.size();
  co_await ask_all(false);
  // A new address may be that of a cluster, or of a lower id.
  if (seeds_.size() > known || met() < expected_ || (!waiting_.empty() && *waiting_.begin() < self) ||
      !pledge_to(self)) {
    co_return false;
  }
  const std::size_t pledges = co_await ask_all(true);
  const bool has_enough = pledges + 1 >= expected_ && pledges == waiting_.size();
  if (!has_enough) {
    pledged_to_ = NodeId();
  }
  co_return has_enough;
}

Gathering::Report Gathering::answer(const Peer& from, const Ask& ask) {
  note_address(from.address);
  if (!ask.wants_pledge && pledged_to_ == from.id) {
    pledged_to_ = NodeId();
  }
  return {messenger_.self().id, seeds_, ask.wants_pledge && pledge_to(from.id)};
}

void Gathering::note_address(const Address& address) {
  if (address != messenger_.self().address && seeds_.size() < max_members &&
      std::find(seeds_.begin(), seeds_.end(), address) == seeds_.end()) {
    seeds_.push_back(address);
  }
}

bool Gathering::pledge_to(NodeId candidate) {
  const Instant now = messenger_.clock().now();
  if (pledged_to_ && pledged_to_ != candidate && now - pledged_at_ < pledge_span) {
    return false;
  }
  pledged_to_ = candidate;
  pledged_at_ = now;
  return true;
}

Task<std::size_t> Gathering::ask_all(bool for_pledges) {
  Replies<Ask> replies(messenger_);
  for (const Address& seed : seeds_) {
    replies.ask({NodeId(), seed}, {for_pledges}, gathering_timeout);
  }
  std::set<NodeId> waiting;
  std::set<NodeId> pledged;
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    // A seed may be another name for this very node.
    if (arrival.reply && arrival.reply->node != messenger_.self().id) {
      waiting.insert(arrival.reply->node);
      if (arrival.reply->pledges) {
        pledged.insert(arrival.reply->node);
      }
      for (const Address& address : arrival.reply->known) {
        note_address(address);
      }
    }
  }
  waiting_ = std::move(waiting);
  co_return pledged.size();
}

}  // namespace trihop::dht
