#pragma once

#include "resolver/write/commit/zone_edit.h"
#include "resolver/write/update/batch_receipts.h"

namespace trihop::resolver {

struct PendingUpdate {
  Update update;

  /// It fails if the cluster is past this level when its turn comes.
  dht::Level last_level;

  dht::Instant deadline;
  dht::Future<UpdateOutcome> reply;

  /// As of the latest attempt.
  UpdateOutcome outcome;
};

/// One attempt to apply some updates to one zone. Each sees the earlier ones, and succeeds or fails alone. A signed
/// update's receipt is committed with the zone's version, and keeps copies out.
class ZoneBatch {
 public:
  ZoneBatch(const EditingParts& parts, wire::Name apex, std::vector<PendingUpdate> updates);

  const wire::Name& apex() const { return apex_; }
  std::vector<PendingUpdate>& updates() { return updates_; }

  /// Gives each update its outcome, which holds only if what this returns is committed. That has no edits if the
  /// outcomes rest on reading alone. A failure is the verdict.
  dht::Task<tl::expected<Publication, dht::Verdict>> evaluate();

  /// Whether what it has read is still the latest that this node knows.
  dht::Result<> check() const;

  void conclude(const dht::Verdict& verdict);

 private:
  std::vector<PendingUpdate*> screen();

  /// Whether they change the zone.
  dht::Task<bool> apply_to_editor(std::vector<PendingUpdate*> admitted);

  const EditingParts& parts_;
  wire::Name apex_;
  std::vector<PendingUpdate> updates_;
  dht::Position base_;
  BatchReceipts receipts_;
  std::optional<ZoneEdit> edit_;
};

}  // namespace trihop::resolver
