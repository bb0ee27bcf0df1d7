#pragma once

#include <bit>

#include "resolver/query/cache/reclaimer.h"

namespace trihop::resolver {

/// A hash table that the control thread changes in O(1) amortised time, and that other threads search, inside a
/// Reclaimer::Section, with plain loads. A change is visible to all when it returns. The table owns its items, which
/// have a `hash` member; once inserted, they may change only in atomics or in what readers do not touch.
template <typename Item>
class PublishedTable {
 public:
  explicit PublishedTable(Reclaimer& reclaimer) : reclaimer_(reclaimer) { rebuild(); }
  PublishedTable(const PublishedTable&) = delete;
  ~PublishedTable() {
    for (const std::atomic<Item*>& slot : *owned_) {
      if (slot != gap()) {
        delete slot.load();
      }
    }
  }

  size_t size() const { return size_; }

  /// The item with this hash for which `matches(item)` holds, or null.
  template <typename Matches>
  Item* find(uint64_t hash, const Matches& matches) const {
    const Slots& slots = *published_.load(std::memory_order_acquire);
    for (uint64_t position = hash;; ++position) {
      Item* item = slots[position & (slots.size() - 1)].load(std::memory_order_acquire);
      if (item == nullptr || (item != gap() && item->hash == hash && matches(*item))) {
        return item;
      }
    }
  }

  /// A find() reads a slot, and then an item. A batch of them can prefetch the one, and later the other.
  void prefetch_slot(uint64_t hash) const { __builtin_prefetch(&first_slot(hash)); }
  void prefetch_item(uint64_t hash, size_t offset = 0) const {
    if (const Item* item = first_slot(hash).load(std::memory_order_relaxed); item != nullptr && item != gap()) {
      __builtin_prefetch(reinterpret_cast<const char*>(item) + offset);
    }
  }

  /// No item may match the new one.
  Item& insert(std::unique_ptr<Item> item) {
    if (2 * (used_ + 1) > owned_->size()) {
      rebuild();
    }
    ++used_;
    ++size_;
    Item& inserted = *item;
    slot_holding(*owned_, inserted.hash, nullptr).store(item.release(), std::memory_order_release);
    return inserted;
  }

  /// Readers find the one or the other, never neither. They must have the same hash.
  void replace(Item& old, std::unique_ptr<Item> item) { overwrite(old, item.release()); }

  void erase(Item& old) {
    --size_;
    overwrite(old, gap());
  }

 private:
  using Slots = std::vector<std::atomic<Item*>>;

  /// Marks a slot whose item was erased, and which searches must pass over.
  static Item* gap() {
    alignas(Item) static char place;
    return reinterpret_cast<Item*>(&place);
  }

  const std::atomic<Item*>& first_slot(uint64_t hash) const {
    const Slots& slots = *published_.load(std::memory_order_acquire);
    return slots[hash & (slots.size() - 1)];
  }

  static std::atomic<Item*>& slot_holding(Slots& slots, uint64_t position, const Item* item) {
    while (slots[position & (slots.size() - 1)].load(std::memory_order_relaxed) != item) {
      ++position;
    }
    return slots[position & (slots.size() - 1)];
  }

  void overwrite(Item& old, Item* successor) {
    slot_holding(*owned_, old.hash, &old).store(successor, std::memory_order_release);
    reclaimer_.retire(std::unique_ptr<Item>(&old));
  }

  /// Moves to slots that are at most a third full, and have no gaps.
  void rebuild() {
    auto fresh = std::make_unique<Slots>(std::bit_ceil(3 * size_ + 8));
    for (size_t position = 0; owned_ && position < owned_->size(); ++position) {
      if (Item* item = (*owned_)[position].load(std::memory_order_relaxed); item != nullptr && item != gap()) {
        slot_holding(*fresh, item->hash, nullptr).store(item, std::memory_order_relaxed);
      }
    }
    used_ = size_;
    published_.store(fresh.get(), std::memory_order_release);
    if (auto old = std::exchange(owned_, std::move(fresh))) {
      reclaimer_.retire(std::move(old));
    }
  }

  std::atomic<const Slots*> published_ = nullptr;
  Reclaimer& reclaimer_;
  std::unique_ptr<Slots> owned_;
  size_t size_ = 0;
  /// Items and gaps.
  size_t used_ = 0;
};

}  // namespace trihop::resolver
