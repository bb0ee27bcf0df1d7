#pragma once

// The changes that a decision can make to the catalog. One that names a zone, key or token that is not there does
// nothing.

#include <variant>

#include "dht/consensus/decision.h"
#include "dht/disk/disk.h"
#include "resolver/catalog/api_token.h"
#include "resolver/catalog/receipts.h"
#include "resolver/catalog/zone_entry.h"

namespace trihop::resolver {

/// Makes the zone if need be. The version's blocks must be durable.
struct AddVersion {
  wire::Name apex;
  ZoneRoot root;
  WriteCause cause = WriteCause::import;
  int64_t unix_seconds = 0;

  static auto fields(auto& self) { return std::tie(self.apex, self.root, self.cause, self.unix_seconds); }
};

struct NoteWatchedFile {
  wire::Name apex;
  dht::Digest content;

  static auto fields(auto& self) { return std::tie(self.apex, self.content); }
};

struct DeleteZone {
  wire::Name apex;

  static auto fields(auto& self) { return std::tie(self.apex); }
};

/// Shuts out the writes to the zone that began under the old rules.
struct SetAccess {
  wire::Name apex;
  ZoneAccess access;

  static auto fields(auto& self) { return std::tie(self.apex, self.access); }
};

/// The key's receipts stay, unless it gets another secret.
struct SetKey {
  StoredKey key;

  static auto fields(auto& self) { return std::tie(self.key); }
};

/// Its receipts go too.
struct DeleteKey {
  wire::Name name;

  static auto fields(auto& self) { return std::tie(self.name); }
};

/// Shuts out every write that is based on a position below `floor`.
struct RaiseFences {
  dht::Stamp floor = 0;

  static auto fields(auto& self) { return std::tie(self.floor); }
};

/// A new version, or a change of primaries, clears it.
struct NoteLapse {
  wire::Name apex;
  Lapse lapse;

  static auto fields(auto& self) { return std::tie(self.apex, self.lapse); }
};

struct SetToken {
  ApiToken token;

  static auto fields(auto& self) { return std::tie(self.token); }
};

struct DeleteToken {
  std::string name;

  static auto fields(auto& self) { return std::tie(self.name); }
};

/// Remembers signed updates that were evaluated, as ReceiptBook::add does. It needs level 2.
struct AddReceipts {
  wire::Name key;
  ReceiptsByTime receipts;
  uint64_t keep_from = 0;

  static auto numbered(auto& self) {
    return std::tuple(dht::essential<1>(self.key), dht::essential<2>(self.receipts), dht::essential<3>(self.keep_from));
  }
};

/// The order is part of the stored format.
using CatalogEdit = std::variant<AddVersion, NoteWatchedFile, DeleteZone, SetAccess, SetKey, DeleteKey, RaiseFences,
                                 NoteLapse, SetToken, DeleteToken, AddReceipts>;

/// The edits take effect together, in order.
dht::Change to_change(const std::vector<CatalogEdit>& edits);

}  // namespace trihop::resolver
