#include "dht/overlays/weighted/height.h"

#include <bit>

namespace trihop::dht::weighted {

std::uint64_t logarithmic_cost(std::uint64_t distance) {
  const std::uint64_t rest = ~distance | 1;
  const int shift = std::countl_zero(rest);

  // The mantissa lies in [1, 2). Squaring it doubles its logarithm, whose next bit is then whether it has passed 2.
  std::uint64_t mantissa = rest << shift;
  std::uint64_t fraction = 0;
  for (int bit = 0; bit < cost_fraction_bits; ++bit) {
    const auto square = static_cast<std::uint64_t>(static_cast<unsigned __int128>(mantissa) * mantissa >> 64);
    const std::uint64_t passed = square >> 63;
    fraction = fraction << 1 | passed;
    mantissa = square << (1 - passed);
  }
  return (static_cast<std::uint64_t>(shift + 1) << cost_fraction_bits) - fraction;
}

}  // namespace trihop::dht::weighted
