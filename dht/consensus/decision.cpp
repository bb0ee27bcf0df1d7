#include "dht/consensus/decision.h"

namespace trihop::dht {
namespace {

struct DecisionTrailer {
  std::uint64_t parent = 0;
  std::optional<Level> new_level;
  std::vector<NodeId> bar;
  std::vector<NodeId> unbar;
  std::optional<RecoveryRecord> recovery;
  bool is_upkeep = false;

  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.parent), essential<2>(self.new_level), essential<3>(self.bar),
                      essential<4>(self.unbar), essential<5>(self.recovery), essential<6>(self.is_upkeep));
  }
};

struct SnapshotTrailer {
  Level level = 0;
  std::vector<NodeId> barred;
  std::optional<Lineage> lineage;

  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.level), essential<2>(self.barred), essential<3>(self.lineage));
  }
};

auto first_level_fields_of_decision(auto& decision) {
  return std::tie(decision.author, decision.serial, decision.change.roster, decision.change.application);
}

auto first_level_fields_of_snapshot(auto& snapshot) {
  auto& charter = snapshot.charter;
  return std::tie(snapshot.position, charter.cluster_id, charter.secret, charter.overlay, charter.members,
                  charter.keepers, snapshot.application);
}

}  // namespace

bool Charter::is_keeper(NodeId node) const {
  return std::find(keepers.begin(), keepers.end(), node) != keepers.end();
}

bool Charter::is_barred(NodeId node) const {
  return std::find(barred.begin(), barred.end(), node) != barred.end();
}

void Charter::apply(const Change& change) {
  if (change.roster) {
    for (const auto& [id, member] : change.roster->set) {
      members[id] = member;
    }
    for (const NodeId id : change.roster->remove) {
      members.erase(id);
    }
    keepers = change.roster->keepers.value_or(keepers);
  }
  level = std::max(level, change.new_level.value_or(level));
  for (const NodeId id : change.unbar) {
    std::erase(barred, id);
  }
  for (const NodeId id : change.bar) {
    std::erase(barred, id);
    barred.push_back(id);
    if (barred.size() > max_members) {
      barred.erase(barred.begin());
    }
  }
}

Milestone Decision::milestone(Position position, ByteView encoded) const {
  if (parent == 0 && !change.new_level) {
    return {position};
  }
  return {position, author, Key::of(encoded).bits | 1};
}

void Codec<Decision>::put(Encoder& out, const Decision& decision) {
  std::apply([&out](const auto&... field) { (out.put(field), ...); }, first_level_fields_of_decision(decision));
  const Change& change = decision.change;
  out.put(Trailer<DecisionTrailer>{{decision.parent, change.new_level, change.bar, change.unbar, change.recovery,
                                    change.is_upkeep && decision.parent != 0}});
}

void Codec<Decision>::get(Decoder& in, Decision& decision) {
  std::apply([&in](auto&... field) { (in.get(field), ...); }, first_level_fields_of_decision(decision));
  Trailer<DecisionTrailer> trailer;
  in.get(trailer);
  decision.parent = trailer->parent;
  decision.change.new_level = trailer->new_level;
  decision.change.bar = std::move(trailer->bar);
  decision.change.unbar = std::move(trailer->unbar);
  decision.change.recovery = std::move(trailer->recovery);
  decision.change.is_upkeep = trailer->is_upkeep;
  if (trailer->new_level > latest_level) {
    in.fail();
  }
}

void Codec<Snapshot>::put(Encoder& out, const Snapshot& snapshot) {
  std::apply([&out](const auto&... field) { (out.put(field), ...); }, first_level_fields_of_snapshot(snapshot));
  if (snapshot.charter.level > first_level) {
    out.put(SnapshotTrailer{snapshot.charter.level, snapshot.charter.barred, snapshot.lineage});
  }
}

void Codec<Snapshot>::get(Decoder& in, Snapshot& snapshot) {
  std::apply([&in](auto&... field) { (in.get(field), ...); }, first_level_fields_of_snapshot(snapshot));
  Trailer<SnapshotTrailer> trailer;
  in.get(trailer);
  snapshot.charter.level = std::max(first_level, trailer->level);
  snapshot.charter.barred = std::move(trailer->barred);
  snapshot.lineage = std::move(trailer->lineage).value_or(Lineage::unchained_at(snapshot.position));
  if (trailer->level > latest_level || snapshot.lineage.last.position != snapshot.position) {
    in.fail();
  }
}

}  // namespace trihop::dht
