#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "dht/consensus/ledger.h"
#include "dht/repair/block_owner.h"
#include "resolver/catalog/edits.h"

namespace trihop::resolver {

/// The zones, keys, tokens and access rules of the cluster, as of the ledger's position. Only decisions change it, and
/// a pointer into it lasts until the next one: copy what is needed across a co_await.
class Catalog final : public dht::Ledger::Application, public dht::BlockOwner {
 public:
  /// In canonical order.
  const std::map<wire::Name, ZoneEntry, std::less<>>& zones() const { return state_.zones; }
  const std::map<wire::Name, StoredKey, std::less<>>& keys() const { return state_.keys; }
  const std::map<std::string, ApiToken>& tokens() const { return state_.tokens; }

  const ZoneEntry* find(wire::NameView apex) const;

  std::optional<wire::TsigKey> find_key(wire::NameView name) const;

  /// Null if the key has left none.
  const ReceiptBook* receipts_of(wire::NameView key) const;

  bool has_deleted_a_zone() const { return state_.last_deletion != 0; }

  /// Null for a group whose zone does not exist.
  const wire::Name* apex_of(dht::GroupId group) const;

  /// Whether a write to the zone that began at this position may still commit: the compare of compare-and-swap.
  bool admits(wire::NameView apex, dht::Position base) const;

  /// The watcher is called from within each change to a zone, its deletion included, and must last as long as decisions
  /// are applied.
  void watch(std::function<void(const wire::Name& apex)> watcher) { watchers_.push_back(std::move(watcher)); }

  bool can_read(dht::ByteView change) const override;
  void apply(dht::ByteView change, dht::Position position) override;
  dht::Bytes snapshot() const override;
  bool can_restore(dht::ByteView snapshot) const override { return read_state(snapshot).has_value(); }
  dht::Result<> restore(dht::ByteView snapshot) override;

  std::vector<dht::GroupId> groups() const override;
  std::vector<dht::BlockRef> kept_roots(dht::GroupId group) const override;
  dht::Result<std::vector<dht::BlockRef>> links(const dht::BlockRef& ref, dht::ByteView content) const override;
  dht::Stamp fence(dht::GroupId group) const override;
  dht::Bytes fence_change(dht::Stamp floor) const override;

 private:
  /// What level 1 lacks. Only edits that need level 2 fill it.
  struct LaterState {
    std::map<wire::Name, ReceiptBook, std::less<>> receipts;

    static auto numbered(auto& self) { return std::tuple(dht::essential<1>(self.receipts)); }
  };

  struct State {
    std::map<wire::Name, ZoneEntry, std::less<>> zones;
    std::map<wire::Name, StoredKey, std::less<>> keys;
    dht::Stamp floor = 0;

    /// The fence of every zone that does not exist, so that a write cannot outlast a zone's creation and deletion.
    dht::Position last_deletion = 0;

    /// A snapshot has them after the other fields, and only if there are any or `later` follows.
    std::map<std::string, ApiToken> tokens;

    dht::Trailer<LaterState> later;

    static auto fields(auto& self) { return std::tie(self.zones, self.keys, self.floor, self.last_deletion); }
  };

  static std::optional<State> read_state(dht::ByteView snapshot);

  void edit(const AddVersion& add, dht::Position position);
  void edit(const NoteWatchedFile& note, dht::Position position);
  void edit(const DeleteZone& deletion, dht::Position position);
  void edit(const SetAccess& set, dht::Position position);
  void edit(const SetKey& set, dht::Position position);
  void edit(const DeleteKey& deletion, dht::Position position);
  void edit(const RaiseFences& raise, dht::Position position);
  void edit(const NoteLapse& note, dht::Position position);
  void edit(const SetToken& set, dht::Position position);
  void edit(const DeleteToken& deletion, dht::Position position);
  void edit(const AddReceipts& add, dht::Position position);

  dht::Stamp fence_of(const ZoneEntry* zone) const;
  void note_roots_changed(const wire::Name& apex);
  void announce_roots(const wire::Name& apex, dht::GroupId group) const;
  void tell_watchers(const wire::Name& apex) const;

  State state_;
  std::unordered_map<dht::GroupId, const std::pair<const wire::Name, ZoneEntry>*> by_group_;
  std::vector<std::function<void(const wire::Name&)>> watchers_;
};

}  // namespace trihop::resolver
