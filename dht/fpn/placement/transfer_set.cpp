#include "dht/fpn/placement/transfer_set.h"

#include <algorithm>

#include "dht/fpn/placement/even_spread.h"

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

void TransferSet::note(const Candidate& candidate) {
  if (candidate.status.leaving) {
    drop(candidate.peer.id);
    return;
  }
  const double its_rank = rank(candidate.status);
  std::size_t place = std::find(ids_.begin(), ids_.end(), candidate.peer.id) - ids_.begin();
  if (place == limit_) {
    place = std::max_element(ranks_.begin(), ranks_.end()) - ranks_.begin();
    if (ranks_[place] < its_rank) {
      return;
    }
  } else if (place == size()) {
    ids_.emplace_back();
    ranks_.emplace_back();
    candidates_.emplace_back();
  }
  ids_[place] = candidate.peer.id;
  ranks_[place] = its_rank;
  candidates_[place] = candidate;
}

void TransferSet::drop(NodeId node) {
  if (const auto found = std::find(ids_.begin(), ids_.end(), node); found != ids_.end()) {
    ranks_.erase(ranks_.begin() + (found - ids_.begin()));
    candidates_.erase(candidates_.begin() + (found - ids_.begin()));
    ids_.erase(found);
  }
}

std::vector<Candidate> TransferSet::freest(std::size_t count,
                                           const std::function<bool(const Candidate&)>& suits) const {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t place = 0; place < size(); ++place) {
    if (suits(candidates_[place])) {
      ranked.emplace_back(ranks_[place], place);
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
