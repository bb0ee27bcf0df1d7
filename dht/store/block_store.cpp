#include "dht/store/block_store.h"

#include "dht/runtime/log.h"
#include "dht/store/messages.h"

namespace trihop::dht {
namespace {

/// Erasing takes room in a disk's log. This many fit in what a full disk keeps back, and hold up no other write.
constexpr std::size_t erasures_per_lot = 32;

/// About what one changed record rewrites in a zone of ordinary size.
constexpr std::uint64_t small_write_bytes = 64 << 10;

}  // namespace

BlockStore::BlockStore(Clock& clock, Disk& disk, const std::vector<BlockEntry>& entries, std::uint64_t capacity)
    : clock_(clock), disk_(disk), capacity_(capacity), writes_(clock), erasures_(clock) {
  for (const BlockEntry& entry : entries) {
    list(entry);
  }
}

const BlockEntry* BlockStore::find(const BlockRef& ref) const {
  const BlockEntry* entry = find_even_suspect(ref);
  return entry != nullptr && !suspects_.contains(entry->ref) ? entry : nullptr;
}

const BlockEntry* BlockStore::find_even_suspect(const BlockRef& ref) const {
  const auto slot = slots_.find(place_of(ref));
  return slot != slots_.end() && slot->second.synced ? &slot->second.entry : nullptr;
}

Task<SharedBytes> BlockStore::read(BlockRef ref) {
  const BlockEntry* entry = find_even_suspect(ref);
  if (entry == nullptr) {
    co_return nullptr;
  }
  ref = entry->ref;
  const Mark before = mark();
  const Future<Result<SharedBytes>> reading = disk_.read(ref.digest);
  const Result<SharedBytes> content = co_await reading.take();
  if (!content || !*content || Digest::of(**content) != ref.digest) {
    note_bad_read(ref, content, before);
    co_return nullptr;
  }
  if (suspects_.strike_off(ref)) {
    on_change(ref);
  }
  co_return *content;
}

Task<Result<>> BlockStore::put(std::vector<Block> blocks, Stamp stamp) {
  if (const Result<> responds = check_disk_responds(); !responds) {
    co_return responds;
  }
  std::uint64_t growth = 0;
  for (const Block& block : blocks) {
    growth += find_even_suspect(block.ref) == nullptr ? block.content->size() : 0;
  }
  if (growth > 0) {
    growth_refused_ = growth > capacity_left() ? growth : 0;
  }
  if (growth > capacity_left()) {
    co_return failure(
        "the node is at its --capacity of {} bytes, with room for {} and not {}. Raise it, add nodes, or delete zones",
        capacity_, size_in_words(capacity_left()), size_in_words(growth));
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
  if (const Result<> responds = check_disk_responds(); !responds) {
    co_return tl::unexpected(responds.error());
  }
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
  if (std::vector<BlockEntry> entries = forget(refs, mark); !entries.empty()) {
    erasures_.spawn(finish_erase(std::move(entries)));
  }
}

bool BlockStore::is_out_of_room() const {
  return capacity_left() < std::min(growth_refused_, small_write_bytes);
}

Task<Room> BlockStore::room() {
  const Future<Room> measuring = disk_.room();
  Room room = co_await measuring.take();
  if (capacity_left() < room.bytes) {
    room.bytes = capacity_left();
    room.limit = fmt::format("its --capacity is {} bytes. Raise it, add nodes, or delete zones", capacity_);
  }
  co_return room;
}

Task<> BlockStore::probe_disk() {
  constexpr std::size_t probe_size = 64 << 10;
  const Future<Room> measuring = disk_.room();
  const Room room = co_await measuring.take();
  if ((write_error_ || room.is_used_up) && writes_.empty()) {
    // A disk may skip bytes that it has already, so no probe is like the last.
    DiskBatch batch{.is_probe = true};
    batch.values["store/probe"] = share(Bytes(probe_size + ++probes_ % 2));
    static_cast<void>(write(std::move(batch), {}));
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

void BlockStore::note_bad_read(const BlockRef& ref, const Result<SharedBytes>& content, Mark before) {
  // The read says nothing of a copy that was erased or written meanwhile.
  const auto slot = slots_.find(place_of(ref));
  if (slot == slots_.end() || slot->second.touched > before || slot->second.writes_in_flight > 0) {
    return;
  }
  const bool is_new = !suspects_.contains(ref);
  if (content) {
    suspects_.note_wrong_content(ref);
  } else {
    suspects_.note_unreadable(ref, content.error());
  }
  if (suspects_.has_rotted(ref)) {
    erase({ref}, before);
    on_change(ref);
  } else if (is_new) {
    on_change(ref);
  }
}

std::uint64_t BlockStore::capacity_left() const {
  return capacity_ == 0 ? UINT64_MAX : capacity_ - std::min(capacity_, bytes_ + growth_in_flight_);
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
  if (size_synced) {
    suspects_.strike_off(slot.entry.ref);
  }
  if (size_synced && !std::exchange(slot.synced, true)) {
    slot.entry.size = *size_synced;
    bytes_ += slot.entry.size;
    ++count_;
  }
  if (!slot.synced && slot.writes_in_flight == 0) {
    slots_.erase(found);
  } else if (slot.synced) {
    on_change(ref);
  }
}

Task<Result<>> BlockStore::write(DiskBatch batch, std::vector<BlockRef> claimed) {
  // The books are kept by a task of the store's own, which goes on if the caller is cancelled.
  const Future<Result<>> outcome(clock_);
  if (writes_.empty()) {
    last_progress_ = clock_.now();
  }
  writes_.spawn(finish_write(std::move(batch), std::move(claimed), outcome));
  return outcome.get();
}

Task<> BlockStore::finish_write(DiskBatch batch, std::vector<BlockRef> claimed, Future<Result<>> outcome) {
  const std::vector<DiskBatch::Put> puts = batch.put;
  std::uint64_t growth = 0;
  for (const DiskBatch::Put& put : puts) {
    growth += find_even_suspect(put.entry.ref) == nullptr ? put.entry.size : 0;
  }
  growth_in_flight_ += growth;
  const Future<Result<>> synced = disk_.write(std::move(batch));
  const Result<> written = co_await synced.get();
  growth_in_flight_ -= growth;
  last_progress_ = clock_.now();
  if (!written && !write_error_) {
    log::error("cannot store blocks: {}", written.error());
  }
  // A restamp may fit where a block does not.
  if (!written || claimed.empty()) {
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

std::vector<BlockEntry> BlockStore::forget(const std::vector<BlockRef>& refs, Mark mark) {
  std::vector<BlockEntry> forgotten;
  for (const BlockRef& ref : refs) {
    const auto slot = slots_.find(place_of(ref));
    if (slot != slots_.end() && slot->second.touched <= mark && slot->second.writes_in_flight == 0) {
      forgotten.push_back(slot->second.entry);
      bytes_ -= slot->second.entry.size;
      --count_;
      suspects_.strike_off(slot->second.entry.ref);
      slots_.erase(slot);
    }
  }
  return forgotten;
}

Task<> BlockStore::finish_erase(std::vector<BlockEntry> entries) {
  for (std::span<const BlockEntry> left = entries; !left.empty();) {
    const std::size_t size = std::min(left.size(), erasures_per_lot);
    co_await erase_lot(left.first(size));
    left = left.subspan(size);
  }
}

Task<> BlockStore::erase_lot(std::span<const BlockEntry> entries) {
  DiskBatch batch;
  for (const BlockEntry& entry : entries) {
    // It may have been put again while earlier lots were erased.
    if (!slots_.contains(place_of(entry.ref))) {
      batch.erase.push_back(entry.ref.digest);
    }
  }
  const Future<Result<>> synced = disk_.write(std::move(batch));
  const Result<> erased = co_await synced.get();
  // What the disk would not erase goes back on the list, to be judged again.
  for (std::size_t i = 0; !erased && i < entries.size(); ++i) {
    if (!slots_.contains(place_of(entries[i].ref))) {
      list(entries[i]);
      on_change(entries[i].ref);
    }
  }
}

void BlockStore::list(const BlockEntry& entry) {
  slots_[place_of(entry.ref)] = {entry, true};
  bytes_ += entry.size;
  ++count_;
}

Result<> BlockStore::check_disk_responds() const {
  // No healthy disk takes this long over a lot.
  constexpr Duration longest_sync = 4s;
  if (!writes_.empty() && clock_.now() - last_progress_ > longest_sync) {
    return failure("the disk does not respond");
  }
  return {};
}

}  // namespace trihop::dht
