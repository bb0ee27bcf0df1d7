#pragma once

#include <map>

#include "dht/overlay/overlay.h"
#include "dht/runtime/clock.h"

namespace trihop::dht::chord {

/// The machines that did not answer this one's latest call. Only failed calls make a silence longer, so a machine that
/// wakes from a hang does not blame the others for the time that it lost.
class Silences {
 public:
  Silences(const Clock& clock, const NodeSettings& settings) : clock_(clock), settings_(settings) {}

  /// These two return whether the machine's state changed.
  bool note_answer(NodeId machine) { return records_.erase(machine) > 0; }
  bool note_no_answer(NodeId machine);

  /// It has left or is forgotten, and so is overdue at once.
  void note_gone(NodeId machine);

  bool is_silent(NodeId machine) const { return records_.contains(machine); }

  /// Whether it has been silent for repair_after, so that its place is forfeit.
  bool is_overdue(NodeId machine) const;

  bool empty() const { return records_.empty(); }

  /// Forgets the machines that are no longer called.
  void prune();

 private:
  struct Record {
    Instant first;
    Instant latest;
    bool overdue = false;
  };

  const Clock& clock_;
  NodeSettings settings_;
  std::map<NodeId, Record> records_;
};

}  // namespace trihop::dht::chord
