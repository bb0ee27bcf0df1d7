#include "resolver/query/cache/reclaimer.h"

#include <algorithm>

namespace trihop::resolver {
namespace {

constexpr dht::Duration collection_delay = std::chrono::milliseconds(10);

/// A burst of retirements within one turn of the loop is collected this often, so that it cannot pile up.
constexpr uint64_t retirements_per_collection = 64;

}  // namespace

Reclaimer::Reader::Reader(Reclaimer& reclaimer) : reclaimer_(reclaimer) {
  const std::lock_guard lock(reclaimer_.readers_mutex_);
  reclaimer_.readers_.push_back(this);
}

Reclaimer::Reader::~Reader() {
  const std::lock_guard lock(reclaimer_.readers_mutex_);
  std::erase(reclaimer_.readers_, this);
}

void Reclaimer::retire(std::shared_ptr<const void> garbage) {
  const uint64_t epoch = epoch_.load(std::memory_order_relaxed);
  retired_.push_back({epoch, std::move(garbage)});
  epoch_.store(epoch + 1, std::memory_order_release);
  if (epoch % retirements_per_collection == 0) {
    collect();
  }
  collect_soon();
}

void Reclaimer::collect() {
  std::atomic_thread_fence(std::memory_order_seq_cst);
  uint64_t oldest = outside;
  {
    const std::lock_guard lock(readers_mutex_);
    for (const Reader* reader : readers_) {
      oldest = std::min(oldest, reader->epoch_.load(std::memory_order_acquire));
    }
  }
  while (!retired_.empty() && retired_.front().epoch < oldest) {
    retired_.pop_front();
  }
}

void Reclaimer::collect_soon() {
  if (!retired_.empty() && !next_collection_.pending()) {
    next_collection_ = clock_.after(collection_delay, [this] {
      collect();
      collect_soon();
    });
  }
}

}  // namespace trihop::resolver
