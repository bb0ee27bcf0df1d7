#include "resolver/zone/block_set.h"

#include "dht/runtime/scope.h"
#include "resolver/zone/links.h"

namespace trihop::resolver {

BlockSet::BlockSet(dht::Clock& clock, dht::BlockReader& reader, wire::NameView apex)
    : clock_(clock),
      reader_(reader),
      reader_checks_(dynamic_cast<CheckedBlockReader*>(&reader) != nullptr),
      group_(group_of(apex)) {}

const uint8_t* BlockSet::find(const BlockLink& link) {
  const auto held = held_.find(link.digest);
  if (held != held_.end() && BlockHeader::load(held->second->data()).place == link.place) {
    return held->second->data();
  }
  wanted_.insert_or_assign(link.digest, link);
  return nullptr;
}

dht::Task<wire::Result<>> BlockSet::read_wanted() {
  const auto wanted = std::exchange(wanted_, {});
  wire::Result<> outcome;
  dht::Scope reads(clock_);
  for (auto next = wanted.begin(); next != wanted.end() && outcome; ++next) {
    co_await reads.room(max_parallel_reads);
    reads.spawn(read_one(next->second, outcome));
  }
  co_await reads.join();
  co_return outcome;
}

dht::Task<wire::Result<const uint8_t*>> BlockSet::read(BlockLink link) {
  if (open(link) == nullptr) {
    if (const auto outcome = co_await read_wanted(); !outcome) {
      co_return tl::unexpected(outcome.error());
    }
  }
  co_return open(link);
}

dht::Task<> BlockSet::read_one(BlockLink link, wire::Result<>& outcome) {
  const dht::BlockRef ref = link.ref(group_);
  const auto content = co_await reader_.read(ref);
  if (!content) {
    outcome = tl::unexpected(content.error());
  } else if (const auto checked = reader_checks_ ? wire::Result<>() : check_block(ref, **content); !checked) {
    outcome = checked;
  } else if (BlockHeader::load((*content)->data()).place != link.place) {
    outcome = wire::failure("block {} is not the one that its zone's index describes", to_string(link.digest));
  } else {
    held_.emplace(link.digest, *content);
  }
}

}  // namespace trihop::resolver
