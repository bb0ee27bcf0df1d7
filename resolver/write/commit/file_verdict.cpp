#include "resolver/write/commit/file_verdict.h"

#include "wire/soa.h"

namespace trihop::resolver {
namespace {

/// For a file of which the node cannot tell whether it was edited.
bool may_take_something_back(const ZoneRoot& file, const ZoneEntry& zone) {
  const ZoneRoot& current = zone.current().root;
  if (file.serial != current.serial) {
    return !wire::serial_is_newer(file.serial, current.serial);
  }
  // If no file has been loaded into the zone, someone has just given this one to the node.
  return zone.watched_file && zone.watched_file != fingerprint_of(current);
}

}  // namespace

dht::Digest fingerprint_of(const ZoneRoot& root) {
  return dht::Digest::of(dht::encode(root));
}

FileVerdict judge_file(const ZoneRoot& file, const RememberedFile* remembered, const ZoneEntry* zone) {
  const dht::Digest fingerprint = fingerprint_of(file);
  const bool is_untouched = remembered != nullptr && remembered->fingerprint == fingerprint;
  if (zone == nullptr) {
    return is_untouched ? FileVerdict::zone_deleted : FileVerdict::import;
  }
  if (zone->watched_file == fingerprint || (is_untouched && !remembered->is_held_back)) {
    return FileVerdict::loaded_before;
  }
  if (is_untouched) {
    return zone->current().root == file ? FileVerdict::loaded_before : FileVerdict::held_back;
  }
  const bool is_edited = remembered != nullptr;
  const bool is_safe = is_edited || zone->current().root == file || !may_take_something_back(file, *zone);
  return is_safe ? FileVerdict::import : FileVerdict::held_back;
}

}  // namespace trihop::resolver
