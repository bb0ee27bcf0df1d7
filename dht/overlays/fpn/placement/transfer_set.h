#pragma once

#include <functional>
#include <vector>

#include "dht/overlays/fpn/messages.h"
#include "dht/runtime/clock.h"

namespace trihop::dht::fpn {

/// The freest of the nodes that this one has lately heard from: where it looks for a region's next holder. The
/// estimates may be out of date, and an offer that fails corrects them.
class TransferSet {
 public:
  /// Nodes below the utilisation `even_below` count as free, and rank by their share for their weight.
  TransferSet(const Clock& clock, std::size_t limit, Duration lifetime, double even_below)
      : clock_(clock), limit_(limit), lifetime_(lifetime), even_below_(even_below) {}

  void note(const Candidate& candidate);
  void drop(NodeId node);

  /// Up to `count` of the candidates that suit, the freest first.
  std::vector<Candidate> freest(std::size_t count, const std::function<bool(const Candidate&)>& suits) const;

 private:
  /// What every arriving message searches, kept small and apart from the rest.
  struct Summary {
    NodeId node;
    Instant expires;

    /// Less is freer.
    double rank = 0;
  };

  double rank(const Status& status) const;
  std::size_t place_for(NodeId node) const;

  const Clock& clock_;
  std::size_t limit_;
  Duration lifetime_;
  double even_below_;
  std::vector<Summary> summaries_;
  std::vector<Candidate> candidates_;
};

}  // namespace trihop::dht::fpn
