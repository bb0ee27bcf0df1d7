#include "dht/overlays/chord/silences.h"

namespace trihop::dht::chord {

bool Silences::note_no_answer(NodeId machine) {
  const Instant now = clock_.now();
  const auto [place, is_new] = records_.try_emplace(machine, Record{now, now});
  Record& record = place->second;
  const bool falls_due = !record.overdue && now - record.first >= settings_.repair_after;
  record.latest = now;
  record.overdue |= falls_due;
  return is_new || falls_due;
}

void Silences::note_gone(NodeId machine) {
  records_[machine] = {clock_.now(), clock_.now(), true};
}

bool Silences::is_overdue(NodeId machine) const {
  const auto found = records_.find(machine);
  return found != records_.end() && found->second.overdue;
}

void Silences::prune() {
  // By then the neighbours' lists have let go of it as well, and cannot bring it back for a second wait.
  constexpr int intervals_remembered = 10;
  const Instant oldest = clock_.now() - intervals_remembered * settings_.upkeep_interval;
  std::erase_if(records_, [oldest](const auto& entry) { return entry.second.latest < oldest; });
}

}  // namespace trihop::dht::chord
