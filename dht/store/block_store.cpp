#include "dht/store/block_store.h"

#include "dht/runtime/log.h"

namespace trihop::dht {

BlockStore::BlockStore(Clock& clock, Disk& disk, const std::vector<BlockEntry>& entries, std::uint64_t capacity)
    : clock_(clock), disk_(disk), capacity_(capacity), count_(entries.size()), writes_(clock) {
  for (const BlockEntry& entry : entries) {
    slots_[place_of(entry.ref)] = {entry, true};
    bytes_ += entry.size;
  }
}

const BlockEntry* BlockStore::find(const BlockRef& ref) const {
  const auto slot = slots_.find(place_of(ref));
  return slot != slots_.end() && slot->second.synced ? &slot->second.entry : nullptr;
}

Task<SharedBytes> BlockStore::read(BlockRef ref) {
  if (find(ref) == nullptr) {
    co_return nullptr;
  }
  const Mark before = mark();
  const Future<Result<SharedBytes>> reading = disk_.read(ref.digest);
  const Result<SharedBytes> content = co_await reading.take();
  if (content && *content && Digest::of(**content) == ref.digest) {
    co_return *content;
  }
  erase({ref}, before);
  if (find(ref) == nullptr && (!content || *content)) {
    ++corrupt_found_;
    log::warning("block {} is corrupt on disk ({}); it will be fetched again", to_string(ref.digest),
                 content ? "wrong digest" : content.error());
  }
  if (on_change) {
    on_change(ref);
  }
  co_return nullptr;
}

Task<Result<>> BlockStore::put(std::vector<Block> blocks, Stamp stamp) {
  std::uint64_t growth = 0;
  for (const Block& block : blocks) {
    growth += find(block.ref) == nullptr ? block.content->size() : 0;
  }
  if (capacity_ != 0 && growth > 0 && bytes_ + growth > capacity_) {
    co_return failure("the node is at its --capacity of {} bytes", capacity_);
  }
  DiskBatch batch;
  for (const Block& block : blocks) {
    BlockEntry entry = begin_write(block.ref, stamp).entry;
    entry.size = static_cast<std::uint32_t>(block.content->size());
    batch.put.push_back({entry, block.content});
  }
  std::vector<BlockRef> none;
  co_return co_await write(std::move(batch), std::move(none));
}

Task<Result<std::vector<bool>>> BlockStore::claim(std::vector<BlockRef> refs, Stamp stamp) {
  std::vector<bool> sound(refs.size());
  for (std::size_t i = 0; i < refs.size(); ++i) {
    const SharedBytes content = co_await read(refs[i]);
    sound[i] = content != nullptr;
  }
  DiskBatch batch;
  std::vector<BlockRef> claimed;
  for (std::size_t i = 0; i < refs.size(); ++i) {
    sound[i] = sound[i] && find(refs[i]) != nullptr;
    if (sound[i]) {
      batch.restamp.push_back({refs[i].digest, begin_write(refs[i], stamp).entry.stamp});
      claimed.push_back(refs[i]);
    }
  }
  if (!claimed.empty()) {
    if (const Result<> written = co_await write(std::move(batch), std::move(claimed)); !written) {
      co_return tl::unexpected(written.error());
    }
  }
  co_return sound;
}

void BlockStore::erase(const std::vector<BlockRef>& refs, Mark mark) {
  DiskBatch batch;
  for (const BlockRef& ref : refs) {
    const auto slot = slots_.find(place_of(ref));
    if (slot != slots_.end() && slot->second.touched <= mark && slot->second.writes_in_flight == 0) {
      forget(slot);
      batch.erase.push_back(ref.digest);
    }
  }
  // If this fails, the blocks turn up again after a restart, and are judged again.
  if (!batch.erase.empty()) {
    disk_.write(std::move(batch));
  }
}

std::vector<BlockRef> BlockStore::refs() const {
  std::vector<BlockRef> refs;
  refs.reserve(slots_.size());
  for (const auto& [place, slot] : slots_) {
    refs.push_back(slot.entry.ref);
  }
  return refs;
}

std::optional<BlockRef> BlockStore::next_after(const BlockRef& ref) const {
  if (slots_.empty()) {
    return std::nullopt;
  }
  const auto slot = slots_.upper_bound(place_of(ref));
  return (slot == slots_.end() ? slots_.begin() : slot)->second.entry.ref;
}

std::uint64_t BlockStore::bytes_between(Key first, Key last) const {
  std::uint64_t sum = 0;
  for (auto slot = slots_.lower_bound({first, Digest()}); slot != slots_.end() && slot->first.first <= last; ++slot) {
    sum += slot->second.entry.size;
  }
  return sum;
}

BlockStore::Slot& BlockStore::begin_write(const BlockRef& ref, Stamp stamp) {
  Slot& slot = slots_[place_of(ref)];
  slot.entry.ref = ref;
  slot.entry.stamp = std::max(slot.entry.stamp, stamp);
  ++slot.writes_in_flight;
  return slot;
}

void BlockStore::end_write(const BlockRef& ref, std::optional<std::uint32_t> size_synced) {
  const auto found = slots_.find(place_of(ref));
  Slot& slot = found->second;
  --slot.writes_in_flight;
  slot.touched = ++touches_;
  if (size_synced && !std::exchange(slot.synced, true)) {
    slot.entry.size = *size_synced;
    bytes_ += slot.entry.size;
    ++count_;
  }
  if (!slot.synced && slot.writes_in_flight == 0) {
    slots_.erase(found);
  } else if (slot.synced && on_change) {
    on_change(ref);
  }
}

Task<Result<>> BlockStore::write(DiskBatch batch, std::vector<BlockRef> claimed) {
  // The books are kept by a task of the store's own, which goes on if the caller is cancelled.
  const Future<Result<>> outcome(clock_);
  writes_.spawn(finish_write(std::move(batch), std::move(claimed), outcome));
  return outcome.get();
}

Task<> BlockStore::finish_write(DiskBatch batch, std::vector<BlockRef> claimed, Future<Result<>> outcome) {
  const std::vector<DiskBatch::Put> puts = batch.put;
  const Future<Result<>> synced = disk_.write(std::move(batch));
  const Result<> written = co_await synced.get();
  if (!written && !write_error_) {
    log::error("cannot store blocks: {}", written.error());
  }
  if (!written || !puts.empty()) {
    write_error_ = written ? std::nullopt : std::optional(written.error());
  }
  for (const DiskBatch::Put& put : puts) {
    end_write(put.entry.ref, written ? std::optional(put.entry.size) : std::nullopt);
  }
  for (const BlockRef& ref : claimed) {
    end_write(ref, std::nullopt);
  }
  outcome.set(written);
}

void BlockStore::forget(Slots::iterator slot) {
  bytes_ -= slot->second.entry.size;
  --count_;
  slots_.erase(slot);
}

}  // namespace trihop::dht
