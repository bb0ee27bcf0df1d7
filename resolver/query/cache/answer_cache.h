#pragma once

#include "resolver/query/cache/cached_answer.h"
#include "resolver/query/cache/published_table.h"

namespace trihop::resolver {

/// The outside answers that this node has in memory, expired ones included, within a budget.
///
/// Eviction is S3-FIFO. A new answer is on probation in a small queue, and enters the main queue only if it is used
/// again, or comes back soon after it was dropped. So a flood of one-off names turns over the small queue alone.
///
/// Query threads may call find(), inside a Reclaimer::Section. All else is for the control thread, where a pointer to
/// an answer lasts until the next change.
class AnswerCache {
 public:
  struct Usage {
    size_t answers = 0;
    size_t bytes = 0;
    size_t budget = 0;
    uint64_t evictions = 0;
  };

  /// Clients choose the names, so `hash_seed` should be secret.
  AnswerCache(Reclaimer& reclaimer, uint64_t hash_seed) : answers_(reclaimer), hash_seed_(hash_seed) {}

  /// `name` is in lower case.
  CachedAnswer* find(wire::NameView name, wire::RrType type, bool dnssec_ok, bool checking_disabled) const;
  CachedAnswer* find(const OutsideQuestion& question) const {
    return find(question.name, question.type, question.dnssec_ok, question.checking_disabled);
  }

  /// Replaces any answer to the same question, and inherits its standing.
  void insert(std::unique_ptr<CachedAnswer> answer);
  void erase(CachedAnswer& answer);

  /// Erases the answers that touch the name, and counts them.
  size_t erase_under(wire::NameView name);

  void set_budget(size_t bytes);
  const Usage& usage() const { return usage_; }

 private:
  using Queue = std::list<CachedAnswer*>;

  uint64_t hash_of(wire::NameView name, wire::RrType type, bool dnssec_ok, bool checking_disabled) const;
  void enqueue(CachedAnswer& answer, bool on_probation);
  void dequeue(CachedAnswer& answer);
  void shrink();
  uint32_t& ghost_for(uint64_t hash);

  PublishedTable<CachedAnswer> answers_;
  uint64_t hash_seed_;
  Queue probation_;
  Queue main_;
  size_t probation_bytes_ = 0;
  /// Parts of the hashes of answers that were dropped from probation. Empty until the cache first fills.
  std::vector<uint32_t> ghosts_;
  Usage usage_;
};

}  // namespace trihop::resolver
