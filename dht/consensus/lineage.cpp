#include "dht/consensus/lineage.h"

namespace trihop::dht {
namespace {

/// These are part of level 2, since every node must keep the same. The second allows four restarts of every node of
/// the largest cluster, each followed by a write there, in 64 kB.
constexpr std::size_t max_recent_hashes = 256;
constexpr std::size_t max_authors = 4096;
constexpr std::size_t max_recoveries = 32;

}  // namespace

Lineage Lineage::unchained_at(Position position) {
  return {.last = {position}, .last_write = {position}, .writes = position % first_level_recovery_leap};
}

void Lineage::advance(const Milestone& next, bool is_write) {
  if (next.hash == 0) {
    *this = unchained_at(next.position);
    return;
  }
  chained_from = chained_from == 0 ? next.position : chained_from;
  last = next;
  if (is_write) {
    last_write = next;
    ++writes;
  }
  recent_hashes.push_back(next.hash);
  if (recent_hashes.size() > max_recent_hashes) {
    recent_hashes.erase(recent_hashes.begin());
  }
  authors[next.author] = next.position;
  if (authors.size() > max_authors) {
    const auto oldest = std::min_element(authors.begin(), authors.end(),
                                         [](const auto& a, const auto& b) { return a.second < b.second; });
    forgotten_up_to = oldest->second;
    authors.erase(oldest);
  }
}

void Lineage::note_recovery(RecoveryRecord recovery) {
  if (last.position > recovery.forked_after + 1) {
    recovery.adopted = hash_at(recovery.forked_after + 1);
  }
  if (!recoveries.empty()) {
    recoveries.back().survivors.clear();
    recoveries.back().dropped.clear();
  }
  recoveries.push_back(std::move(recovery));
  if (recoveries.size() > max_recoveries) {
    recoveries.erase(recoveries.begin());
  }
}

bool Lineage::includes(const Milestone& milestone) const {
  if (milestone.position > last.position) {
    return false;
  }
  const bool is_chained_there = chained_from != 0 && milestone.position >= chained_from;
  if (milestone.hash == 0 || !is_chained_there) {
    // Without hashes, an adopted vote cannot be told from what the keepers decided in its place.
    return milestone.hash == 0 && !is_chained_there && adopter_of(milestone.position) == nullptr;
  }
  if (const std::uint64_t hash = hash_at(milestone.position); hash != 0) {
    return hash == milestone.hash;
  }
  const auto author = authors.find(milestone.author);
  return milestone.position <= (author == authors.end() ? forgotten_up_to : author->second);
}

Position Lineage::shared_with(const Lineage& other) const {
  const auto last_unchained = [](const Lineage& lineage) {
    return lineage.chained_from == 0 ? lineage.last.position : lineage.chained_from - 1;
  };
  Position shared = std::min(last_unchained(*this), last_unchained(other));
  for (const auto& [author, position] : authors) {
    if (const auto theirs = other.authors.find(author); theirs != other.authors.end()) {
      shared = std::max(shared, std::min(position, theirs->second));
    }
  }
  for (const auto& [one, another] : {std::pair(this, &other), std::pair(&other, this)}) {
    const RecoveryRecord* adopter = one->adopter_of(shared);
    if (adopter != nullptr && !another->has_recovery(adopter->id) &&
        (adopter->adopted == 0 || adopter->adopted != another->hash_at(shared))) {
      --shared;
    }
  }
  // An author whose memory was put back with its disk has written to both.
  while (hash_at(shared) != 0 && other.hash_at(shared) != 0 && hash_at(shared) != other.hash_at(shared)) {
    --shared;
  }
  return shared;
}

bool Lineage::was_recovered_apart_from(const Lineage& other) const {
  return (epoch() != 0 && !other.has_recovery(epoch())) ||
         last.position / first_level_recovery_leap > other.last.position / first_level_recovery_leap;
}

bool Lineage::has_recovery(std::uint64_t id) const {
  return std::any_of(recoveries.begin(), recoveries.end(), [id](const RecoveryRecord& own) { return own.id == id; });
}

std::uint64_t Lineage::hash_at(Position position) const {
  if (position <= last.position && last.position - position < recent_hashes.size()) {
    return recent_hashes[recent_hashes.size() - 1 - (last.position - position)];
  }
  if (position == last_write.position) {
    return last_write.hash;
  }
  const RecoveryRecord* adopter = adopter_of(position);
  return adopter == nullptr ? 0 : *adopter->adopted;
}

const RecoveryRecord* Lineage::adopter_of(Position position) const {
  const auto found = std::find_if(recoveries.begin(), recoveries.end(), [position](const RecoveryRecord& recovery) {
    return recovery.adopted && recovery.forked_after + 1 == position;
  });
  return found == recoveries.end() ? nullptr : &*found;
}

}  // namespace trihop::dht
