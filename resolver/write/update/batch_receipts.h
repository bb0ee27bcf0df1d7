#pragma once

#include "resolver/catalog/catalog.h"
#include "resolver/write/update/update.h"

namespace trihop::resolver {

/// A receipt is kept until its key signs an update that cannot have arrived within this time of it. It is three times
/// the usual fudge, so that no client whose clock is within that fudge is refused.
constexpr std::chrono::seconds receipt_life = std::chrono::seconds(900);

/// The outcome of a signed update that must not be evaluated: a copy, or one too old to be told from a copy.
std::optional<UpdateOutcome> recall_update(const Update& update, const Catalog& catalog);

/// The receipts that one attempt at a batch leaves. At level 1 it leaves none.
class BatchReceipts {
 public:
  BatchReceipts(const dht::Ledger& ledger, const Catalog& catalog)
      : ledger_(ledger), catalog_(catalog), level_(ledger.level()) {}

  /// As recall_update, and it also knows the updates that were noted here.
  std::optional<UpdateOutcome> recall(const Update& update) const;

  /// For an update that has been evaluated.
  void note(const Update& update, wire::Rcode rcode);

  std::vector<CatalogEdit> edits() const;

  /// Whether the batch may commit on the catalog as it is now. The zone's compare-and-swap does not show that, since
  /// another node may have evaluated a copy that changed nothing.
  dht::Result<> check() const;

 private:
  const dht::Ledger& ledger_;
  const Catalog& catalog_;
  dht::Level level_;
  std::map<wire::Name, AddReceipts> by_key_;
};

}  // namespace trihop::resolver
