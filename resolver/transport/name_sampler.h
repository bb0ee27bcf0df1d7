#pragma once

#include <functional>

#include "resolver/query/pipeline/warm_responder.h"
#include "resolver/transport/name_ring.h"

namespace trihop::resolver {

/// Picks, on one query thread, names that stand for all that it is asked. It takes every name while they come slowly,
/// and otherwise one for each `interval`, which then stands for all queries up to the next. So its cost does not grow
/// with the load.
class NameSampler {
 public:
  static constexpr dht::Duration interval = std::chrono::milliseconds(2);

  /// After a quiet time, this many in a row are taken.
  static constexpr int burst = 128;

  using Visit = std::function<void(wire::NameView name, uint64_t queries)>;

  void note(std::span<const QuerySlot> batch, dht::Instant now) {
    if (now >= next_sample_) {
      sample(batch, now);
    }
    seen_.store(seen_.load(std::memory_order_relaxed) + batch.size(), std::memory_order_release);
  }

  /// On the control thread, about once a second. The names are in lower case.
  void drain(const Visit& visit);

 private:
  /// Holds a second's samples, at 80 bytes a name.
  static constexpr size_t ring_bytes = 64 << 10;

  struct Sample {
    /// How many requests came before it.
    uint64_t position;
    bool has_name;
  };

  void sample(std::span<const QuerySlot> batch, dht::Instant now);

  dht::Instant next_sample_;
  std::atomic<uint64_t> seen_ = 0;
  size_t turn_ = 0;

  NameRing<Sample> samples_{ring_bytes};

  // The control thread's.
  std::optional<wire::Name> latest_;
  uint64_t accounted_for_ = 0;
};

}  // namespace trihop::resolver
