#include "resolver/write/update/zone_batch.h"

#include "resolver/write/update/evaluation.h"
#include "resolver/write/update/screening.h"

namespace trihop::resolver {

ZoneBatch::ZoneBatch(const EditingParts& parts, wire::Name apex, std::vector<PendingUpdate> updates)
    : parts_(parts),
      apex_(std::move(apex)),
      updates_(std::move(updates)),
      base_(parts.ledger.position()),
      receipts_(parts.ledger, parts.catalog) {}

dht::Task<tl::expected<Publication, dht::Verdict>> ZoneBatch::evaluate() {
  const bool changes_zone = co_await apply_to_editor(screen());
  // An update that changes nothing now might later, so it too leaves a receipt.
  tl::expected<Publication, dht::Verdict> publication = Publication{.base = base_, .is_upkeep = true};
  if (changes_zone) {
    publication = co_await edit_->prepare(WriteCause::update);
  }
  if (publication) {
    const std::vector<CatalogEdit> receipts = receipts_.edits();
    publication->edits.insert(publication->edits.begin(), receipts.begin(), receipts.end());
    publication->condition = [this] { return check(); };
  }
  co_return publication;
}

dht::Result<> ZoneBatch::check() const {
  if (!parts_.catalog.admits(apex_, base_)) {
    return dht::failure("another write to {} got in first", apex_);
  }
  return receipts_.check();
}

void ZoneBatch::conclude(const dht::Verdict& verdict) {
  if (edit_) {
    edit_->conclude(verdict);
  }
}

std::vector<PendingUpdate*> ZoneBatch::screen() {
  const ZoneEntry* zone = parts_.catalog.find(apex_);
  std::vector<PendingUpdate*> admitted;
  for (PendingUpdate& pending : updates_) {
    if (parts_.ledger.level() > pending.last_level) {
      pending.outcome = {wire::Rcode::servfail, "the cluster's level has risen; nothing was changed, so try again"};
    } else if (std::optional<UpdateOutcome> recalled = receipts_.recall(pending.update)) {
      pending.outcome = std::move(*recalled);
    } else if (std::optional<UpdateOutcome> refusal = screen_update(pending.update, zone)) {
      pending.outcome = std::move(*refusal);
    } else {
      admitted.push_back(&pending);
    }
  }
  return admitted;
}

dht::Task<bool> ZoneBatch::apply_to_editor(std::vector<PendingUpdate*> admitted) {
  if (admitted.empty()) {
    co_return false;
  }
  std::vector<wire::Name> names;
  for (const PendingUpdate* pending : admitted) {
    list_names(pending->update, names);
  }
  const ZoneEntry* zone = parts_.catalog.find(apex_);
  const ZoneAccess access = zone->access;
  const uint64_t version = zone->current().number;
  ZoneEditor& editor = edit_.emplace(parts_, apex_).editor();
  const wire::Result<> loaded = co_await editor.load(std::move(names));
  bool changes_zone = false;
  for (PendingUpdate* pending : admitted) {
    if (std::optional<UpdateOutcome> recalled = receipts_.recall(pending->update)) {
      pending->outcome = std::move(*recalled);
      continue;
    }
    const std::optional<uint64_t> expected = pending->update.expected_version;
    if (expected && (changes_zone || *expected != version)) {
      pending->outcome = failed_update(
          wire::Rcode::nxrrset, "{} is not at version {} now; nothing was changed. Read it again", apex_, *expected);
      continue;
    }
    pending->outcome = loaded ? evaluate_update(pending->update, access, editor)
                              : failed_update(wire::Rcode::servfail, "{}; nothing was changed", loaded.error());
    receipts_.note(pending->update, pending->outcome.rcode);
    changes_zone |= pending->outcome.added + pending->outcome.removed != 0;
  }
  co_return changes_zone;
}

}  // namespace trihop::resolver
