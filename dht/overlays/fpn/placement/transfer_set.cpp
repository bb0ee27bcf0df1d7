#include "dht/overlays/fpn/placement/transfer_set.h"

#include <algorithm>

#include "dht/overlays/fpn/placement/even_spread.h"

namespace trihop::dht::fpn {

double TransferSet::rank(const Status& status) const {
  // Three bands that do not meet: lightly loaded nodes, then others with room by their free bytes, then the rest.
  if (!status.has_room_for(1)) {
    return 3;
  }
  if (is_lightly_loaded(status, even_below_)) {
    return status.load() / (1 + status.load());
  }
  return 2 - std::log2(status.free_bytes()) / 64;
}

/// The node's own place, or else one that has expired, or a new one, or that of the least free.
std::size_t TransferSet::place_for(NodeId node) const {
  const Instant now = clock_.now();
  std::size_t expired = summaries_.size();
  std::size_t least_free = 0;
  for (std::size_t place = 0; place < summaries_.size(); ++place) {
    const Summary& summary = summaries_[place];
    if (summary.node == node) {
      return place;
    }
    expired = summary.expires <= now ? place : expired;
    least_free = summary.rank > summaries_[least_free].rank ? place : least_free;
  }
  return expired < limit_ ? expired : least_free;
}

void TransferSet::note(const Candidate& candidate) {
  if (candidate.status.leaving) {
    drop(candidate.peer.id);
    return;
  }
  const std::size_t place = place_for(candidate.peer.id);
  if (place == summaries_.size()) {
    summaries_.emplace_back();
    candidates_.emplace_back();
  }
  summaries_[place] = {candidate.peer.id, clock_.now() + lifetime_, rank(candidate.status)};
  candidates_[place] = candidate;
}

void TransferSet::drop(NodeId node) {
  for (Summary& summary : summaries_) {
    if (summary.node == node) {
      summary.expires = clock_.now();
    }
  }
}

std::vector<Candidate> TransferSet::freest(std::size_t count,
                                           const std::function<bool(const Candidate&)>& suits) const {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t place = 0; place < summaries_.size(); ++place) {
    if (summaries_[place].expires > clock_.now() && suits(candidates_[place])) {
      ranked.emplace_back(summaries_[place].rank, place);
    }
  }
  std::vector<Candidate> found(std::min(count, ranked.size()));
  std::partial_sort(ranked.begin(), ranked.begin() + found.size(), ranked.end());
  for (std::size_t i = 0; i < found.size(); ++i) {
    found[i] = candidates_[ranked[i].second];
  }
  return found;
}

}  // namespace trihop::dht::fpn
