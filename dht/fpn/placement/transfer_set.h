#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "dht/fpn/messages.h"

namespace trihop::dht::fpn {

/// The freest of the nodes that this one has heard from: where it looks for a region's next holder. The estimates may
/// be old, and an offer that fails corrects them.
class TransferSet {
 public:
  /// Nodes below the utilisation `even_below` count as free, and rank by their share for their weight.
  TransferSet(std::size_t limit, double even_below) : limit_(limit), even_below_(even_below) {}

  void note(const Candidate& candidate);
  void drop(NodeId node);

  /// Up to `count` of the candidates that suit, the freest first.
  std::vector<Candidate> freest(std::size_t count, const std::function<bool(const Candidate&)>& suits) const;

  std::size_t size() const { return ids_.size(); }

 private:
  /// Less is freer.
  double rank(const Status& status) const;

  std::size_t limit_;
  double even_below_;

  // Side by side, because every message that arrives searches the first two.
  std::vector<NodeId> ids_;
  std::vector<double> ranks_;
  std::vector<Candidate> candidates_;
};

}  // namespace trihop::dht::fpn
