#pragma once

#include <array>

#include "dht/runtime/random.h"

namespace trihop::dht {

/// OpenSSL's generator, which is fit for secrets. Each thread needs its own.
class SystemRandom final : public Random {
 public:
  std::uint64_t next() override;

 private:
  /// Drawn in batches, since a call to OpenSSL costs about a microsecond.
  std::array<std::uint64_t, 64> batch_{};
  std::size_t left_ = 0;
};

}  // namespace trihop::dht
