#include "resolver/write/commit/zone_edit.h"

namespace trihop::resolver {

ZoneEdit::ZoneEdit(const EditingParts& parts, const wire::Name& apex)
    : parts_(parts),
      apex_(wire::lower_case(apex)),
      base_(parts.ledger.position()),
      editor_(parts.clock, *this, apex_, parts.catalog.find(apex)->current().root) {}

dht::Task<dht::Verdict> ZoneEdit::publish(WriteCause cause) {
  tl::expected<Publication, dht::Verdict> publication = co_await prepare(cause);
  if (!publication) {
    co_return std::move(publication.error());
  }
  const Published published = co_await parts_.publisher.publish(std::move(*publication));
  conclude(published.verdict);
  co_return published.verdict;
}

dht::Task<tl::expected<Publication, dht::Verdict>> ZoneEdit::prepare(WriteCause cause) {
  wire::Result<BuiltZone> built = co_await editor_.finish();
  if (!built) {
    const bool is_overtaken = !parts_.catalog.admits(apex_, base_);
    co_return tl::unexpected(
        dht::Verdict{is_overtaken ? dht::Verdict::Fate::withdrawn : dht::Verdict::Fate::refused, built.error()});
  }
  for (const dht::Block& block : built->blocks) {
    const auto old = read_.find(block.ref.key);
    if (old == read_.end() || old->second != block.ref.digest) {
      made_.push_back(block.ref.digest);
    }
    if (old != read_.end() && old->second != block.ref.digest) {
      replaced_.push_back(old->second);
    }
  }
  Publication publication{.base = base_, .blocks = std::move(built->blocks)};
  publication.edits.emplace_back(AddVersion{apex_, std::move(built->root), cause, parts_.clock.unix_seconds()});
  co_return publication;
}

void ZoneEdit::conclude(const dht::Verdict& verdict) {
  for (const dht::Digest& unwanted : verdict.visible ? replaced_ : made_) {
    parts_.cache.erase(unwanted);
  }
}

dht::Task<wire::Result<dht::SharedBytes>> ZoneEdit::read(dht::BlockRef ref) {
  read_[ref.key] = ref.digest;
  return parts_.cache.read(ref);
}

}  // namespace trihop::resolver
