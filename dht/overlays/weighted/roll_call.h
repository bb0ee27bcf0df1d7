#pragma once

#include <set>

#include "dht/net/messenger.h"
#include "dht/overlays/weighted/attendance.h"

namespace trihop::dht::weighted {

/// Keeps one node's attendance true, and equal to the others'. In each upkeep interval it compares fingerprints with
/// the two members that follow it by id, whom it watches, and with one at random; the rumours travel only when those
/// differ. So a quiet cluster costs each node three small calls an interval, whatever its size.
class RollCall {
 public:
  /// `places_changed` is called whenever Attendance::has_place() has changed for someone.
  RollCall(const OverlayContext& context, std::function<void()> places_changed);

  void set_members(std::shared_ptr<const Placement> placement);
  void start(std::span<const Rumour> remembered);
  void leave();
  void meet(const Peer& peer);
  void forget(NodeId node);

  const Attendance& attendance() const { return attendance_; }

  /// Whether nobody's place is in doubt, and the last member to answer had heard the same as this node.
  bool calm() const;

 private:
  struct Compare;
  struct Compared;
  struct Tell;

  Task<> keep_up();
  void watch_followers();
  void tell_of_leaving();
  void spread_news();
  Task<> compare_with(Peer peer);
  void hear(std::span<const Rumour> rumours);
  void note_no_answer(NodeId node);
  void react();
  std::uint64_t fingerprint() const;

  Messenger& messenger_;
  Random& random_;
  Duration interval_;
  std::function<void()> places_changed_;
  std::shared_ptr<const Placement> placement_;
  Attendance attendance_;

  /// Members that still have a place, and did not answer their latest call.
  std::set<NodeId> unanswered_;

  /// Members that have yet to confirm that this node is leaving.
  std::set<NodeId> untold_;

  std::uint64_t last_fingerprint_ = 0;
  bool confirmed_ = false;
  bool started_ = false;
  Timer spreading_;
  Scope tasks_;
  Service service_;
};

}  // namespace trihop::dht::weighted
