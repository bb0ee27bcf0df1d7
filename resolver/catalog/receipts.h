#pragma once

// What tells a signed update from a copy of one that was evaluated before. RFC 8945 5.2.3 keeps only a key's latest
// time signed, which lets in copies from that second, and shuts out clients of the key whose clocks differ. So the
// catalog keeps a receipt for each recent update, and applies the RFC's rule only to times whose receipts have gone.

#include "dht/net/numbered.h"
#include "wire/types.h"

namespace trihop::resolver {

/// For each key: 640 KiB of a snapshot, and over twenty seconds of updates at 3,000 a second. Every node must drop the
/// same receipts, so another value needs another level.
constexpr size_t max_receipts = 65536;

struct Receipt {
  /// The first 64 bits of the update's MAC.
  uint64_t mac_prefix = 0;
  wire::Rcode rcode = wire::Rcode::noerror;

  static auto fields(auto& self) { return std::tie(self.mac_prefix, self.rcode); }
};

/// By time signed, and within a second in the order of their MACs.
using ReceiptsByTime = std::map<uint64_t, std::vector<Receipt>>;

std::optional<wire::Rcode> find_receipt(const ReceiptsByTime& receipts, uint64_t time_signed, uint64_t mac_prefix);

/// False, and no change, if the update has one already.
bool insert_receipt(ReceiptsByTime& receipts, uint64_t time_signed, const Receipt& receipt);

/// One key's receipts. Whatever was added is either still here, or was signed before floor().
class ReceiptBook {
 public:
  std::optional<wire::Rcode> find(uint64_t time_signed, uint64_t mac_prefix) const {
    return find_receipt(receipts_, time_signed, mac_prefix);
  }

  /// The second after the latest one whose receipts have gone. An update signed before it cannot be told from a copy.
  uint64_t floor() const { return floor_; }

  size_t size() const { return size_; }

  /// Then drops the earliest seconds, while they are before `keep_from` or there are more than max_receipts.
  void add(const ReceiptsByTime& receipts, uint64_t keep_from);

 private:
  friend struct dht::Codec<ReceiptBook>;

  uint64_t floor_ = 0;
  ReceiptsByTime receipts_;
  size_t size_ = 0;
};

}  // namespace trihop::resolver

template <>
struct trihop::dht::Codec<trihop::resolver::ReceiptBook> {
  static void put(Encoder& out, const resolver::ReceiptBook& book);
  static void get(Decoder& in, resolver::ReceiptBook& book);
};
