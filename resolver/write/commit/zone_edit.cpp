#include "resolver/write/commit/zone_edit.h"

namespace trihop::resolver {

ZoneEdit::ZoneEdit(const EditingParts& parts, const wire::Name& apex)
    : parts_(parts),
      apex_(wire::lower_case(apex)),
      base_(parts.ledger.position()),
      editor_(parts.clock, *this, apex_, parts.catalog.find(apex)->current().root) {}

dht::Task<dht::Verdict> ZoneEdit::publish(WriteCause cause, Publication publication) {
  wire::Result<BuiltZone> built = co_await editor_.finish();
  if (!built) {
    const bool is_overtaken = !parts_.catalog.admits(apex_, base_);
    co_return dht::Verdict{is_overtaken ? dht::Verdict::Fate::withdrawn : dht::Verdict::Fate::refused, built.error()};
  }
  std::vector<dht::Digest> made;
  std::vector<dht::Digest> replaced;
  for (const dht::Block& block : built->blocks) {
    const auto old = read_.find(block.ref.key);
    if (old == read_.end() || old->second != block.ref.digest) {
      made.push_back(block.ref.digest);
    }
    if (old != read_.end() && old->second != block.ref.digest) {
      replaced.push_back(old->second);
    }
  }
  publication.base = base_;
  publication.blocks = std::move(built->blocks);
  publication.edits.emplace_back(AddVersion{apex_, std::move(built->root), cause, parts_.clock.unix_seconds()});
  const Published published = co_await parts_.publisher.publish(std::move(publication));
  for (const dht::Digest& unwanted : published.verdict.visible ? replaced : made) {
    parts_.cache.erase(unwanted);
  }
  co_return published.verdict;
}

dht::Task<wire::Result<dht::SharedBytes>> ZoneEdit::read(dht::BlockRef ref) {
  read_[ref.key] = ref.digest;
  return parts_.cache.read(ref);
}

}  // namespace trihop::resolver
