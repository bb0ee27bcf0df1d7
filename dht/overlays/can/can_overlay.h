#pragma once

// "A Scalable Content-Addressable Network", by Ratnasamy, Francis, Handley, Karp and Shenker. Section numbers in this
// folder are that paper's, and its zones are our regions.
//
// All that a node knows of the space is a set of claims (space/claim.h), which merge point by point, the highest stamp
// winning (space/atlas.h). Joining, leaving, taking over and balancing each just write a newer claim. So no exchange
// needs a lock or an acknowledgement, and any state is repaired by three rules: neighbours compare claims
// (upkeep/refresh.h); space with no live owner is taken over (upkeep/recovery.h); and a node with no region joins
// (joining.h), while one with several sheds them (upkeep/reassignment.h).

#include "dht/overlays/can/joining.h"
#include "dht/overlays/can/upkeep/reassignment.h"
#include "dht/overlays/can/upkeep/recovery.h"

namespace trihop::dht::can {

/// Decides when each part of the protocol runs.
class CanOverlay final : public Overlay {
 public:
  explicit CanOverlay(OverlayContext context);

  void start(std::span<const Peer> contacts) override;
  void leave() override;
  Route route(Key key) const override;
  bool holds(Key key) const override;
  std::vector<Peer> neighbours() const override;
  bool settled() const override;
  void meet(const Peer& peer) override;
  void forget(NodeId node) override;
  std::vector<RegionSketch> sketch() const override;

  /// The metric shapes no table, so a node can say how it would route by either.
  Route route_by(Metric metric, Key key) const;

  const View& view() const { return node_.view; }
  const Reassignment& reassignment() const { return reassignment_; }

 private:
  bool restore();
  void schedule_review();
  void review();
  void report_changes();
  void schedule_beat();
  void beat();
  void make_move();

  OverlayHost& host_;
  Bytes saved_;
  Node node_;
  Landmarks landmarks_;
  Joining joining_;
  Refresh refresh_;
  Recovery recovery_;
  Reassignment reassignment_;

  /// As the last review found.
  bool calm_ = false;
  std::uint64_t share_digest_ = 0;
  Instant share_changed_at_{};

  Instant last_beat_{};
  Instant next_beat_{};
  Instant next_round_{};
  Timer review_timer_;
  Timer beat_timer_;
  Service service_;
};

}  // namespace trihop::dht::can
