#include "resolver/write/update/batch_receipts.h"

namespace trihop::resolver {
namespace {

UpdateOutcome outcome_of_copy(wire::Rcode first) {
  if (first == wire::Rcode::noerror) {
    return {};
  }
  return failed_update(first, "this is a copy of an update that got {}; sign it anew to try again", first);
}

/// A signature is accepted no earlier than its time less its fudge, so a client whose clock is ahead cannot make
/// receipts go early, whatever fudge it states.
uint64_t earliest_to_keep(const Signature& signature) {
  const uint64_t distance = signature.fudge + receipt_life.count();
  return signature.time_signed - std::min(signature.time_signed, distance);
}

}  // namespace

std::optional<UpdateOutcome> recall_update(const Update& update, const Catalog& catalog) {
  const ReceiptBook* book = update.key && update.signature ? catalog.receipts_of(*update.key) : nullptr;
  if (book == nullptr) {
    return std::nullopt;
  }
  const Signature& signature = *update.signature;
  if (const std::optional<wire::Rcode> first = book->find(signature.time_signed, signature.mac_prefix)) {
    return outcome_of_copy(*first);
  }
  if (signature.time_signed < book->floor()) {
    return failed_update(rcode_badtime,
                         "the update was signed {} s before the earliest that the key {} can still tell from a copy; "
                         "check the client's clock, and sign it anew",
                         book->floor() - signature.time_signed, *update.key);
  }
  return std::nullopt;
}

std::optional<UpdateOutcome> BatchReceipts::recall(const Update& update) const {
  const auto own = update.key && update.signature ? by_key_.find(*update.key) : by_key_.end();
  if (own != by_key_.end()) {
    const Signature& signature = *update.signature;
    if (const auto first = find_receipt(own->second.receipts, signature.time_signed, signature.mac_prefix)) {
      return outcome_of_copy(*first);
    }
  }
  return recall_update(update, catalog_);
}

void BatchReceipts::note(const Update& update, wire::Rcode rcode) {
  if (level_ == dht::first_level || !update.key || !update.signature || rcode == wire::Rcode::servfail) {
    return;
  }
  AddReceipts& edit = by_key_[*update.key];
  edit.key = *update.key;
  edit.keep_from = std::max(edit.keep_from, earliest_to_keep(*update.signature));
  insert_receipt(edit.receipts, update.signature->time_signed, {update.signature->mac_prefix, rcode});
}

std::vector<CatalogEdit> BatchReceipts::edits() const {
  std::vector<CatalogEdit> edits;
  edits.reserve(by_key_.size());
  for (const auto& [key, edit] : by_key_) {
    edits.emplace_back(edit);
  }
  return edits;
}

dht::Result<> BatchReceipts::check() const {
  if (ledger_.level() != level_) {
    return dht::failure("the cluster's level rose while the updates were evaluated");
  }
  for (const auto& [key, edit] : by_key_) {
    const ReceiptBook* book = catalog_.receipts_of(key);
    if (book == nullptr) {
      continue;
    }
    for (const auto& [time_signed, receipts] : edit.receipts) {
      for (const Receipt& receipt : receipts) {
        if (time_signed < book->floor() || book->find(time_signed, receipt.mac_prefix)) {
          return dht::failure("a copy of an update with the key {} may have got in first", key);
        }
      }
    }
  }
  return {};
}

}  // namespace trihop::resolver
