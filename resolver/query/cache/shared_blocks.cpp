#include "resolver/query/cache/shared_blocks.h"

#include "resolver/query/cache/item_kinds.h"

namespace trihop::resolver {
namespace {

/// A block cannot go out of date, so this bounds nothing but pushed copies, which have a shorter limit of their own.
constexpr dht::Duration block_lifetime = std::chrono::hours(24);

std::optional<dht::BlockRef> block_named(const dht::Item& item) {
  return dht::decode<dht::BlockRef>(item.name);
}

}  // namespace

dht::Item SharedBlocks::item_for(const dht::BlockRef& ref) {
  return {block_kind, ref.key, dht::encode(ref)};
}

dht::Task<dht::Result<dht::SharedBytes>> SharedBlocks::read(dht::BlockRef ref) {
  memory_.rebalance();
  if (store_.find(ref) == nullptr) {
    const std::optional<dht::Copy> copy = co_await hot_spots_.find(item_for(ref));
    if (copy) {
      co_return copy->content;
    }
  }
  co_return co_await last_resort_.read(ref);
}

std::optional<dht::Copy> SharedBlocks::cached(const dht::Item& item, Purpose /*purpose*/) {
  const std::optional<dht::BlockRef> ref = block_named(item);
  return copy_of(ref ? cache_.content_of(ref->digest) : nullptr);
}

bool SharedBlocks::is_sound(const dht::Item& item, const dht::Copy& copy) const {
  const std::optional<dht::BlockRef> ref = block_named(item);
  return ref && dht::Digest::of(*copy.content) == ref->digest;
}

void SharedBlocks::keep(const dht::Item& item, const dht::Copy& copy) {
  // A block that fails its check is not kept, and whoever reads it is told why.
  if (const auto ref = block_named(item); ref && cache_.usage().budget > 0 && cache_.insert({*ref, copy.content})) {
    memory_.rebalance();
  }
}

bool SharedBlocks::can_produce(const dht::Item& item) const {
  const std::optional<dht::BlockRef> ref = block_named(item);
  return ref && store_.find(*ref) != nullptr;
}

dht::Task<std::optional<dht::Copy>> SharedBlocks::produce(dht::Item item) {
  const dht::BlockRef ref = block_named(item).value();
  co_return copy_of(co_await store_.read(ref));
}

std::optional<dht::Copy> SharedBlocks::copy_of(dht::SharedBytes content) const {
  return content ? std::optional(dht::Copy{std::move(content), clock_.now(), block_lifetime}) : std::nullopt;
}

}  // namespace trihop::resolver
