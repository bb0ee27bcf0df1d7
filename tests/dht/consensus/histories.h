#pragma once

#include <map>

#include "dht/consensus/lineage.h"
#include "tests/dht/consensus/node_set.h"

namespace trihop::dht::model {

/// Stands for a decision, and for the history that ends with it. Zero is none.
using HistoryId = std::uint16_t;

struct Step {
  enum class Kind : std::uint8_t { upkeep, write, recovery, recovery_after_vote };

  HistoryId parent = 0;
  Kind kind = Kind::upkeep;

  /// Tells apart steps that are otherwise alike. A later recovery has a higher one.
  std::uint8_t serial = 0;

  /// Those that it names. A recovery names its survivors.
  NodeSet keepers = 0;

  bool is_write() const { return kind == Kind::write; }
  bool is_recovery() const { return kind == Kind::recovery || kind == Kind::recovery_after_vote; }
  auto operator<=>(const Step&) const = default;
};

struct History {
  Step step;
  Position position = 0;
  Lineage lineage;

  /// As it would be if every random number had fallen the other way round.
  Lineage mirrored;
};

/// The tree of all decisions that a model has thought of: the truth, against which each Lineage is held.
class Histories {
 public:
  static constexpr HistoryId founding = 1;

  /// With `is_far_apart` a lineage keeps one recent hash, as if hundreds of decisions lay between any two.
  Histories(NodeSet founders, bool is_far_apart);

  /// References to histories last until the next call.
  HistoryId add(const Step& step);
  const History& operator[](HistoryId id) const { return all_[id]; }

  /// The history's own decision at a position that it has reached.
  HistoryId at(HistoryId history, Position position) const;
  bool includes(HistoryId history, HistoryId decision) const {
    return at(history, all_[decision].position) == decision;
  }

  /// The steps of `history` that `other` lacks, latest first.
  std::vector<HistoryId> beyond(HistoryId history, HistoryId other) const;

  /// Whether keepers, and not a recovery, settled that position of the history.
  bool was_voted(HistoryId history, Position position) const;

  std::string describe(HistoryId history) const;

 private:
  Lineage lineage_after(Lineage lineage, const Step& step, bool is_mirrored) const;

  bool is_far_apart_;
  std::vector<History> all_{1};
  std::map<Step, HistoryId> ids_;
};

}  // namespace trihop::dht::model
