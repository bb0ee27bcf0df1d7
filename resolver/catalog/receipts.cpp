#include "resolver/catalog/receipts.h"

#include <algorithm>

namespace trihop::resolver {

std::optional<wire::Rcode> find_receipt(const ReceiptsByTime& receipts, uint64_t time_signed, uint64_t mac_prefix) {
  const auto found = receipts.find(time_signed);
  if (found == receipts.end()) {
    return std::nullopt;
  }
  const std::vector<Receipt>& peers = found->second;
  const auto place = std::ranges::lower_bound(peers, mac_prefix, {}, &Receipt::mac_prefix);
  return place != peers.end() && place->mac_prefix == mac_prefix ? std::optional(place->rcode) : std::nullopt;
}

bool insert_receipt(ReceiptsByTime& receipts, uint64_t time_signed, const Receipt& receipt) {
  std::vector<Receipt>& peers = receipts[time_signed];
  const auto place = std::ranges::lower_bound(peers, receipt.mac_prefix, {}, &Receipt::mac_prefix);
  if (place != peers.end() && place->mac_prefix == receipt.mac_prefix) {
    return false;
  }
  peers.insert(place, receipt);
  return true;
}

void ReceiptBook::add(const ReceiptsByTime& receipts, uint64_t keep_from) {
  for (const auto& [time_signed, peers] : receipts) {
    for (const Receipt& receipt : peers) {
      size_ += insert_receipt(receipts_, time_signed, receipt) ? 1 : 0;
    }
  }
  while (!receipts_.empty() && (size_ > max_receipts || receipts_.begin()->first < keep_from)) {
    const auto earliest = receipts_.begin();
    floor_ = std::max(floor_, earliest->first + 1);
    size_ -= earliest->second.size();
    receipts_.erase(earliest);
  }
}

}  // namespace trihop::resolver

namespace trihop::dht {

void Codec<resolver::ReceiptBook>::put(Encoder& out, const resolver::ReceiptBook& book) {
  out.put(book.floor_);
  out.put(book.receipts_);
}

void Codec<resolver::ReceiptBook>::get(Decoder& in, resolver::ReceiptBook& book) {
  in.get(book.floor_);
  in.get(book.receipts_);
  book.size_ = 0;
  for (const auto& [time_signed, peers] : book.receipts_) {
    book.size_ += peers.size();
  }
}

}  // namespace trihop::dht
