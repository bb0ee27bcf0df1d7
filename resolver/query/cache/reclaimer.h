#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "dht/runtime/clock.h"

namespace trihop::resolver {

/// Frees what the control thread has unpublished, once no other thread can still be reading it.
///
/// A reading thread touches shared data only inside a Section, and keeps no pointer past its end. Retiring something
/// starts a new epoch, and the thing is freed when no open section dates from an older one. A thread outside a section
/// holds nothing back, however long it sleeps. The control thread needs no section: nothing is freed except from its
/// own event loop, or within retire().
class Reclaimer {
 public:
  /// One reading thread's standing. It may be made and destroyed on any thread.
  class alignas(64) Reader {
   public:
    explicit Reader(Reclaimer& reclaimer);
    Reader(const Reader&) = delete;
    ~Reader();

   private:
    friend class Reclaimer;
    Reclaimer& reclaimer_;
    std::atomic<uint64_t> epoch_ = outside;
  };

  /// Costs one memory fence, so open it once for a batch. Sections do not nest.
  class Section {
   public:
    explicit Section(Reader& reader) : reader_(reader) {
      reader_.epoch_.store(reader_.reclaimer_.epoch_.load(std::memory_order_acquire), std::memory_order_relaxed);
      // Pairs with the fence in collect(): either that sees this section, or this section sees the unpublishing.
      std::atomic_thread_fence(std::memory_order_seq_cst);
    }
    Section(const Section&) = delete;
    ~Section() { reader_.epoch_.store(outside, std::memory_order_release); }

   private:
    Reader& reader_;
  };

  explicit Reclaimer(dht::Clock& clock) : clock_(clock) {}

  /// On the control thread, after the last shared pointer to the thing was overwritten.
  void retire(std::shared_ptr<const void> garbage);

 private:
  static constexpr uint64_t outside = UINT64_MAX;

  struct Retired {
    uint64_t epoch;
    std::shared_ptr<const void> garbage;
  };

  void collect();
  void collect_soon();

  dht::Clock& clock_;
  std::atomic<uint64_t> epoch_ = 0;
  std::mutex readers_mutex_;
  std::vector<Reader*> readers_;
  std::deque<Retired> retired_;
  dht::Timer next_collection_;
};

}  // namespace trihop::resolver
