#include "tests/dht/consensus/histories.h"

#include <fmt/format.h>

#include <cstdlib>
#include <limits>

namespace trihop::dht::model {

Histories::Histories(NodeSet founders, bool is_far_apart) : is_far_apart_(is_far_apart) {
  add({.keepers = founders});
}

HistoryId Histories::add(const Step& step) {
  const auto [known, is_new] = ids_.try_emplace(step, all_.size());
  if (is_new) {
    if (all_.size() > std::numeric_limits<HistoryId>::max()) {
      std::abort();
    }
    const History& parent = all_[step.parent];
    all_.push_back({step, parent.position + 1, lineage_after(parent.lineage, step, false),
                    lineage_after(parent.mirrored, step, true)});
  }
  return known->second;
}

HistoryId Histories::at(HistoryId history, Position position) const {
  while (all_[history].position > position) {
    history = all_[history].step.parent;
  }
  return history;
}

std::vector<HistoryId> Histories::beyond(HistoryId history, HistoryId other) const {
  std::vector<HistoryId> steps;
  for (; !includes(other, history); history = all_[history].step.parent) {
    steps.push_back(history);
  }
  return steps;
}

bool Histories::was_voted(HistoryId history, Position position) const {
  const History& next = all_[at(history, position + 1)];
  return !all_[at(history, position)].step.is_recovery() && next.step.kind != Step::Kind::recovery_after_vote;
}

std::string Histories::describe(HistoryId history) const {
  if (history == founding) {
    return "founding";
  }
  const Step& step = all_[history].step;
  const char* kind = std::array{"upkeep", "write", "recovery", "recovery-after-vote"}[static_cast<int>(step.kind)];
  return fmt::format("{} {}{}/{:04b}", describe(step.parent), kind, step.serial, step.keepers);
}

/// One author makes every proposal between two recoveries, which is the hardest case for telling histories by authors.
Lineage Histories::lineage_after(Lineage lineage, const Step& step, bool is_mirrored) const {
  const auto drawn = [is_mirrored](std::uint64_t number) { return is_mirrored ? ~number : number; };
  const Position position = lineage.last.position + 1;
  const std::uint64_t recovery_id = drawn(100 + step.serial);
  const std::uint64_t author = step.is_recovery() ? recovery_id : lineage.epoch() ^ 0x1000;
  lineage.advance({position, author, drawn(all_.size())}, step.is_write());
  if (step.is_recovery()) {
    lineage.note_recovery({recovery_id, position - (step.kind == Step::Kind::recovery ? 1 : 2), ids_in(step.keepers)});
  }
  if (is_far_apart_) {
    lineage.recent_hashes.assign(1, lineage.last.hash);
  }
  return lineage;
}

}  // namespace trihop::dht::model
