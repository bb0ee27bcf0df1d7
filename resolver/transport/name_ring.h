#pragma once

#include <atomic>
#include <bit>
#include <cstring>
#include <memory>

#include "wire/name.h"

namespace trihop::resolver {

/// A bounded queue of names, each with a note, from one thread to one other. Neither ever waits or allocates.
template <typename Note>
class NameRing {
 public:
  explicit NameRing(size_t bytes)
      : size_(std::bit_ceil(bytes)), bytes_(std::make_unique_for_overwrite<uint8_t[]>(size_)) {}

  /// False if there is no room.
  bool push(const Note& note, wire::NameView name) {
    uint64_t position = written_.load(std::memory_order_relaxed);
    const auto name_size = static_cast<uint8_t>(name.size());
    if (position + sizeof note + sizeof name_size + name_size > read_.load(std::memory_order_acquire) + size_) {
      return false;
    }
    put(position, &note, sizeof note);
    put(position, &name_size, sizeof name_size);
    put(position, name.data(), name_size);
    written_.store(position, std::memory_order_release);
    return true;
  }

  /// Calls `visit(note, name)` for all that was pushed before this call, oldest first.
  template <typename Visit>
  void drain(const Visit& visit) {
    const uint64_t end = written_.load(std::memory_order_acquire);
    for (uint64_t position = read_.load(std::memory_order_relaxed); position < end;) {
      Note note;
      uint8_t name_size = 0;
      wire::NameBuffer name;
      take(position, &note, sizeof note);
      take(position, &name_size, sizeof name_size);
      take(position, name.data(), name_size);
      read_.store(position, std::memory_order_release);
      visit(note, wire::NameView::trusted({name.data(), name_size}));
    }
  }

 private:
  static_assert(std::is_trivially_copyable_v<Note>);

  void put(uint64_t& position, const void* from, size_t count) {
    const size_t offset = position & (size_ - 1);
    const size_t before_end = std::min(count, size_ - offset);
    std::memcpy(&bytes_[offset], from, before_end);
    std::memcpy(&bytes_[0], static_cast<const uint8_t*>(from) + before_end, count - before_end);
    position += count;
  }

  void take(uint64_t& position, void* to, size_t count) const {
    const size_t offset = position & (size_ - 1);
    const size_t before_end = std::min(count, size_ - offset);
    std::memcpy(to, &bytes_[offset], before_end);
    std::memcpy(static_cast<uint8_t*>(to) + before_end, &bytes_[0], count - before_end);
    position += count;
  }

  size_t size_;
  std::unique_ptr<uint8_t[]> bytes_;
  alignas(64) std::atomic<uint64_t> written_ = 0;
  alignas(64) std::atomic<uint64_t> read_ = 0;
};

}  // namespace trihop::resolver
