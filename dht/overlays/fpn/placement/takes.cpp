#include "dht/overlays/fpn/placement/takes.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

constexpr std::size_t most_contacts = 32;

/// "The search for a donor is not global; only up to a fixed number of pnodes are contacted" (section 5.1).
constexpr std::size_t donors_probed = 8;
constexpr std::uint8_t regions_sampled_per_step = 8;

bool is_lighter(const Candidate& a, const Candidate& b) {
  return std::pair(a.status.load(), a.status.regions) < std::pair(b.status.load(), b.status.regions);
}

}  // namespace

Takes::Takes(Pnode& node, Search& search)
    : node_(node), search_(search), taking_(node.messenger.clock()), service_(node.messenger) {
  service_.answer<Take>([this](const Peer& from, const Take& take) { return answer(from, take); });
}

void Takes::add_contact(const Peer& peer) {
  if (std::find(contacts_.begin(), contacts_.end(), peer) != contacts_.end()) {
    return;
  }
  if (contacts_.size() == most_contacts) {
    contacts_.erase(contacts_.begin());
  }
  contacts_.push_back(peer);
}

void Takes::beat() {
  if (taking_.empty() && !settled()) {
    taking_.spawn(node_.tables().held().empty() ? join() : even_out());
  }
}

Task<> Takes::join() {
  const std::optional<Candidate> donor = co_await find_donor();
  if (donor && node_.tables().held().empty()) {
    co_await take_from(*donor);
  }
}

/// Samples the regions on the way to a random key, and asks the holders of the largest how much they hold.
Task<std::optional<Candidate>> Takes::find_donor() {
  const Key key{node_.random.next()};
  std::vector<Peer> starts = search_.steps_to(key, 1);
  starts.insert(starts.end(), contacts_.begin(), contacts_.end());
  node_.random.shuffle(starts);
  node_.messenger.health().put_suspects_last(starts);
  Search::Outcome found = co_await search_.find(key, std::move(starts), regions_sampled_per_step);

  std::vector<Region>& sample = found.passed;
  node_.random.shuffle(sample);
  if (found.region) {
    sample.insert(sample.begin(), *found.region);
  }
  std::stable_sort(sample.begin(), sample.end(),
                   [](const Region& a, const Region& b) { return a.prefix.length < b.prefix.length; });
  std::vector<Peer> probed;
  std::vector<Candidate> donors;
  Scope probing(node_.messenger.clock());
  for (const Region& region : sample) {
    const Peer& holder = node_.random.pick(region.holders);
    if (probed.size() < donors_probed && holder.id != node_.self().id && !contains(probed, holder.id)) {
      probed.push_back(holder);
      probing.spawn(probe(holder, donors));
    }
  }
  // A record that names this node is a place given to it, of which the news was lost.
  node_.learn(sample);
  co_await probing.join();
  if (donors.empty()) {
    co_return std::nullopt;
  }
  co_return *std::max_element(donors.begin(), donors.end(), is_lighter);
}

Task<> Takes::probe(Peer peer, std::vector<Candidate>& donors) {
  const Find status_only{};
  const Result<Find::Reply> reply = co_await node_.call(peer, status_only, node_.timeout());
  if (reply && reply->status.is_valid() && reply->status.regions > 0) {
    donors.push_back({peer, reply->status});
  }
}

std::optional<Candidate> Takes::heaviest_link(std::span<const Peer> except) const {
  std::optional<Candidate> heaviest;
  for (const Link& link : node_.links.all()) {
    if (!link.status || link.status->leaving || link.misses > 0 || contains(except, link.peer.id) ||
        link.refused_at == std::pair(link.status->share, node_.status().share)) {
      continue;
    }
    const Candidate donor{link.peer, *link.status};
    if ((!heaviest || is_lighter(*heaviest, donor)) && portion_to_move(donor.status, node_.status(), node_.options)) {
      heaviest = donor;
    }
  }
  return heaviest;
}

Task<> Takes::even_out() {
  std::vector<Peer> fruitless;
  for (auto donor = heaviest_link(); donor; donor = heaviest_link(fruitless)) {
    const double share_before = node_.status().share;
    co_await take_from(*donor);
    if (node_.status().share <= share_before) {
      fruitless.push_back(donor->peer);
    }
  }
}

Task<> Takes::take_from(Candidate donor) {
  const Take request{node_.status(), donor.status.share};
  const Result<Take::Reply> reply = co_await node_.call(donor.peer, request, node_.timeout());
  if (reply && !reply->regions.empty()) {
    node_.slots.expect(reply->regions.front().prefix, reply->bytes);
    node_.learn(reply->regions);
  } else if (Link* link = node_.links.find(donor.peer.id); link != nullptr && reply && !reply->ask_again) {
    link->refused_at = {reply->status.share, request.status.share};
  }
}

Take::Reply Takes::answer(const Peer& taker, const Take& take) {
  node_.hear(taker, take.status);
  Take::Reply reply{node_.status(), node_.status().share < take.expected_share, {}, 0};
  if (reply.ask_again || !take.status.is_valid() || node_.links.is_gone(taker.id)) {
    return reply;
  }
  const std::optional<Portion> portion = portion_to_move(node_.status(), take.status, node_.options);
  std::optional<Region> gift = portion ? choose_gift(taker, *portion, reply.ask_again) : std::nullopt;
  if (!gift) {
    return reply;
  }
  while (take.status.capacity != 0 && !take.status.has_room_for(node_.slots.bytes_in(gift->prefix))) {
    if (take.status.regions > 0 || gift->prefix.length == max_prefix_length) {
      return reply;
    }
    gift->prefix = gift->prefix.lower_half();
  }
  const bool has_vacancy = gift->holders.size() < node_.options.replicas;
  const Region moved = gift->with(taker, has_vacancy ? NodeId{} : node_.self().id);
  reply.bytes = node_.slots.bytes_in(moved.prefix);
  reply.regions = node_.jump_tables_of(moved.prefix);
  reply.regions.insert(reply.regions.begin(), moved);
  node_.publish(moved);
  reply.status = node_.status();
  return reply;
}

/// A region with a vacancy, or else the largest that is small enough, or else a part of the smallest. Chance breaks
/// ties, so that two donors seldom pick the same region, and a node's fellows are many.
std::optional<Region> Takes::choose_gift(const Peer& taker, Portion portion, bool& held_back) const {
  std::vector<const Region*> choices;
  for (const Region& region : node_.tables().held()) {
    if (!region.is_held_by(taker.id) && (portion.may_split || region.prefix.length >= portion.prefix_length)) {
      choices.push_back(&region);
    }
  }
  const auto has_vacancy = [this](const Region* region) { return region->holders.size() < node_.options.replicas; };
  const auto misfit = [&](const Region* region) {
    const int excess = region->prefix.length - static_cast<int>(portion.prefix_length);
    return std::tuple(!has_vacancy(region), excess < 0, std::abs(excess));
  };
  node_.random.shuffle(choices);
  std::stable_sort(choices.begin(), choices.end(),
                   [&](const Region* a, const Region* b) { return misfit(a) < misfit(b); });
  for (const Region* region : choices) {
    if (has_vacancy(region)) {
      return *region;
    }
    if (node_.may_move(*region)) {
      const unsigned length = std::max<unsigned>(region->prefix.length, portion.prefix_length);
      return region->narrowed_to(Prefix::of(region->prefix.first(), length));
    }
  }
  held_back = !choices.empty();
  return std::nullopt;
}

bool Takes::settled() const {
  return node_.status().leaving || (!node_.tables().held().empty() && !heaviest_link());
}

}  // namespace trihop::dht::fpn
