#include "resolver/catalog/catalog.h"

#include "resolver/zone/links.h"

namespace trihop::resolver {

std::string_view to_text(WriteCause cause) {
  switch (cause) {
    case WriteCause::update:
      return "update";
    case WriteCause::rollback:
      return "rollback";
    case WriteCause::transfer:
      return "transfer";
    case WriteCause::import:
      break;
  }
  return "import";
}

dht::Change to_change(const std::vector<CatalogEdit>& edits) {
  return {.application = dht::encode(edits)};
}

const ZoneEntry* Catalog::find(wire::NameView apex) const {
  // Among many zones, one hash costs far less than a search in canonical order.
  const auto zone = by_group_.find(group_of(apex));
  return zone == by_group_.end() || zone->second->first != apex ? nullptr : &zone->second->second;
}

std::optional<wire::TsigKey> Catalog::find_key(wire::NameView name) const {
  const auto key = state_.keys.find(name);
  return key == state_.keys.end() ? std::nullopt : std::optional(key->second.tsig);
}

const ReceiptBook* Catalog::receipts_of(wire::NameView key) const {
  const auto book = state_.later->receipts.find(key);
  return book == state_.later->receipts.end() ? nullptr : &book->second;
}

const wire::Name* Catalog::apex_of(dht::GroupId group) const {
  const auto zone = by_group_.find(group);
  return zone == by_group_.end() ? nullptr : &zone->second->first;
}

bool Catalog::admits(wire::NameView apex, dht::Position base) const {
  return fence_of(find(apex)) <= base;
}

bool Catalog::can_read(dht::ByteView change) const {
  return dht::decode<std::vector<CatalogEdit>>(change).has_value();
}

void Catalog::apply(dht::ByteView change, dht::Position position) {
  const std::vector<CatalogEdit> edits = dht::decode<std::vector<CatalogEdit>>(change).value();
  for (const CatalogEdit& any : edits) {
    std::visit([this, position](const auto& one) { edit(one, position); }, any);
  }
}

dht::Bytes Catalog::snapshot() const {
  dht::Encoder out;
  out.put(state_);
  if (!state_.tokens.empty() || !state_.later.is_blank()) {
    out.put(state_.tokens);
  }
  out.put(state_.later);
  return out.finish();
}

std::optional<Catalog::State> Catalog::read_state(dht::ByteView snapshot) {
  State state;
  dht::Decoder in(snapshot);
  if (!snapshot.empty()) {
    in.get(state);
  }
  if (!in.rest().empty()) {
    in.get(state.tokens);
  }
  in.get(state.later);
  const auto has_no_version = [](const auto& zone) { return zone.second.versions.empty(); };
  if (!in.ok() || !in.rest().empty() || std::any_of(state.zones.begin(), state.zones.end(), has_no_version)) {
    return std::nullopt;
  }
  return state;
}

dht::Result<> Catalog::restore(dht::ByteView snapshot) {
  std::optional<State> restored = read_state(snapshot);
  if (!restored) {
    return dht::failure("the catalog's list of zones is damaged, or of a later release");
  }
  const State before = std::exchange(state_, std::move(*restored));
  by_group_.clear();
  by_group_.reserve(state_.zones.size());
  std::vector<dht::GroupId> groups;
  groups.reserve(state_.zones.size());
  for (const auto& zone : state_.zones) {
    by_group_[groups.emplace_back(group_of(zone.first))] = &zone;
  }
  for (const auto& [apex, zone] : before.zones) {
    if (find(apex) == nullptr) {
      announce_roots(apex, group_of(apex));
    }
  }
  auto group = groups.begin();
  for (const auto& [apex, zone] : state_.zones) {
    announce_roots(apex, *group++);
  }
  return {};
}

std::vector<dht::GroupId> Catalog::groups() const {
  std::vector<dht::GroupId> groups;
  groups.reserve(by_group_.size());
  for (const auto& [group, zone] : by_group_) {
    groups.push_back(group);
  }
  return groups;
}

std::vector<dht::BlockRef> Catalog::kept_roots(dht::GroupId group) const {
  std::vector<dht::BlockRef> roots;
  const auto found = by_group_.find(group);
  if (found == by_group_.end()) {
    return roots;
  }
  const auto keep = [&roots, group](const ZoneRoot& root) {
    const std::vector<dht::BlockRef> tops = root_blocks(group, root);
    roots.insert(roots.end(), tops.begin(), tops.end());
  };
  const ZoneEntry& zone = found->second->second;
  for (const KeptVersion& version : zone.versions) {
    keep(version.root);
  }
  if (zone.before_updates) {
    keep(*zone.before_updates);
  }
  return roots;
}

dht::Result<std::vector<dht::BlockRef>> Catalog::links(const dht::BlockRef& ref, dht::ByteView content) const {
  return links_of(ref, content);
}

dht::Stamp Catalog::fence(dht::GroupId group) const {
  const auto zone = by_group_.find(group);
  return fence_of(zone == by_group_.end() ? nullptr : &zone->second->second);
}

dht::Bytes Catalog::fence_change(dht::Stamp floor) const {
  return to_change({RaiseFences{floor}}).application;
}

void Catalog::edit(const AddVersion& add, dht::Position position) {
  ZoneEntry& zone = state_.zones[wire::lower_case(add.apex)];
  if (add.cause != WriteCause::update) {
    zone.before_updates.reset();
  } else if (!zone.before_updates && !zone.versions.empty()) {
    zone.before_updates = zone.current().root;
  }
  zone.versions.push_back(
      {zone.versions.empty() ? 1 : zone.current().number + 1, add.root, add.cause, add.unix_seconds});
  if (zone.versions.size() > max_kept_versions) {
    zone.versions.erase(zone.versions.begin());
  }
  zone.changed_at = position;
  zone.lapse = {};
  note_roots_changed(add.apex);
}

void Catalog::edit(const NoteWatchedFile& note, dht::Position /*position*/) {
  if (const auto zone = state_.zones.find(note.apex); zone != state_.zones.end()) {
    zone->second.watched_file = note.content;
  }
}

void Catalog::edit(const DeleteZone& deletion, dht::Position position) {
  if (state_.zones.erase(deletion.apex) != 0) {
    state_.last_deletion = position;
    note_roots_changed(deletion.apex);
  }
}

void Catalog::edit(const SetAccess& set, dht::Position position) {
  if (const auto zone = state_.zones.find(set.apex); zone != state_.zones.end()) {
    if (zone->second.access.primaries != set.access.primaries) {
      zone->second.lapse = {};
    }
    zone->second.access = set.access;
    zone->second.changed_at = position;
    tell_watchers(set.apex);
  }
}

void Catalog::edit(const SetKey& set, dht::Position /*position*/) {
  StoredKey& key = state_.keys[set.key.tsig.name];
  if (key.tsig.secret != set.key.tsig.secret) {
    // No copy verifies any more, and whoever had the old secret must not leave a floor behind.
    state_.later->receipts.erase(set.key.tsig.name);
  }
  key = set.key;
}

void Catalog::edit(const DeleteKey& deletion, dht::Position /*position*/) {
  state_.keys.erase(deletion.name);
  state_.later->receipts.erase(deletion.name);
}

void Catalog::edit(const RaiseFences& raise, dht::Position /*position*/) {
  state_.floor = std::max(state_.floor, raise.floor);
}

void Catalog::edit(const NoteLapse& note, dht::Position /*position*/) {
  if (const auto zone = state_.zones.find(note.apex); zone != state_.zones.end()) {
    zone->second.lapse = note.lapse;
    tell_watchers(note.apex);
  }
}

void Catalog::edit(const SetToken& set, dht::Position /*position*/) {
  state_.tokens[set.token.name] = set.token;
}

void Catalog::edit(const DeleteToken& deletion, dht::Position /*position*/) {
  state_.tokens.erase(deletion.name);
}

void Catalog::edit(const AddReceipts& add, dht::Position /*position*/) {
  if (const auto key = state_.keys.find(add.key); key != state_.keys.end()) {
    state_.later->receipts[key->first].add(add.receipts, add.keep_from);
  }
}

dht::Stamp Catalog::fence_of(const ZoneEntry* zone) const {
  return std::max(state_.floor, zone != nullptr ? zone->changed_at : state_.last_deletion);
}

void Catalog::note_roots_changed(const wire::Name& apex) {
  const dht::GroupId group = group_of(apex);
  if (const auto zone = state_.zones.find(apex); zone != state_.zones.end()) {
    by_group_[group] = &*zone;
  } else {
    by_group_.erase(group);
  }
  announce_roots(apex, group);
}

void Catalog::announce_roots(const wire::Name& apex, dht::GroupId group) const {
  if (on_roots_changed) {
    on_roots_changed(group);
  }
  tell_watchers(apex);
}

void Catalog::tell_watchers(const wire::Name& apex) const {
  for (const auto& watcher : watchers_) {
    watcher(apex);
  }
}

}  // namespace trihop::resolver
