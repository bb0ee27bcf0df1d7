#include "dht/sim/sim_disk.h"

#include <algorithm>

namespace trihop::dht::sim {

Future<Result<>> SimDisk::write(DiskBatch batch) {
  Future<Result<>> outcome(clock_);
  unsynced_.push_back({std::move(batch), outcome});
  if (!next_sync_.pending()) {
    next_sync_ = clock_.after(random_.between(100us, longest_sync_), [this] { sync(); });
  }
  return outcome;
}

Future<Result<SharedBytes>> SimDisk::read(const Digest& digest) {
  const auto found = blocks_.find(digest);
  Result<SharedBytes> content = found == blocks_.end() ? nullptr : found->second.content;
  if (unreadable_) {
    content = failure("the disk cannot be read");
  }
  Future<Result<SharedBytes>> outcome(clock_);
  clock_.after(50us, [outcome, content] { outcome.set(content); }).detach();
  return outcome;
}

Future<Room> SimDisk::room() {
  Room room;
  if (full_ || size_) {
    room.bytes = full_ ? 0 : *size_ - std::min(*size_, block_bytes());
    room.limit = "the disk is full";
    room.is_used_up = room.bytes == 0;
  }
  Future<Room> outcome(clock_);
  outcome.set(std::move(room));
  return outcome;
}

DiskContents SimDisk::contents() const {
  DiskContents contents{.values = values_};
  for (const auto& [digest, stored] : blocks_) {
    contents.blocks.push_back(stored.entry);
  }
  return contents;
}

SharedBytes SimDisk::intact(const Digest& digest) const {
  const auto found = blocks_.find(digest);
  return found != blocks_.end() && Digest::of(*found->second.content) == digest ? found->second.content : nullptr;
}

void SimDisk::crash() {
  const std::size_t survivors = random_.below(unsynced_.size() + 1);
  for (std::size_t i = 0; i < survivors; ++i) {
    static_cast<void>(apply(unsynced_[i].batch));
  }
  unsynced_.clear();
  next_sync_.cancel();
}

void SimDisk::wipe() {
  unsynced_.clear();
  next_sync_.cancel();
  blocks_.clear();
  values_.clear();
}

void SimDisk::copy_from(const SimDisk& other) {
  wipe();
  blocks_ = other.blocks_;
  values_ = other.values_;
}

void SimDisk::corrupt(const Digest& digest) {
  SharedBytes& content = blocks_.at(digest).content;
  Bytes rotten = *content;
  random_.pick(rotten) ^= 1U << random_.below(8);
  content = share(std::move(rotten));
}

void SimDisk::sync() {
  for (const Unsynced& write : std::exchange(unsynced_, {})) {
    write.outcome.set(apply(write.batch));
  }
}

std::uint64_t SimDisk::block_bytes() const {
  std::uint64_t bytes = 0;
  for (const auto& [digest, stored] : blocks_) {
    bytes += stored.entry.size;
  }
  return bytes;
}

Result<> SimDisk::apply(const DiskBatch& batch) {
  const bool adds = !batch.put.empty() || std::any_of(batch.values.begin(), batch.values.end(),
                                                      [](const auto& value) { return value.second != nullptr; });
  if (full_ && adds) {
    return failure("the disk is full");
  }
  if (batch.adds_data() && (size_ || quota_)) {
    std::uint64_t bytes = block_bytes();
    for (const DiskBatch::Put& put : batch.put) {
      bytes += blocks_.contains(put.entry.ref.digest) ? 0 : put.entry.size;
    }
    if (size_ && bytes >= *size_) {
      return failure("the disk is full");
    }
    if (quota_ && bytes >= *quota_) {
      return failure("the quota is used up");
    }
  }
  for (const Digest& digest : batch.erase) {
    blocks_.erase(digest);
  }
  for (const DiskBatch::Put& put : batch.put) {
    blocks_[put.entry.ref.digest] = put;
  }
  for (const DiskBatch::Restamp& restamp : batch.restamp) {
    if (const auto found = blocks_.find(restamp.digest); found != blocks_.end()) {
      found->second.entry.stamp = restamp.stamp;
    }
  }
  for (const auto& [name, value] : batch.values) {
    if (value) {
      values_[name] = *value;
    } else {
      values_.erase(name);
    }
  }
  return {};
}

}  // namespace trihop::dht::sim
