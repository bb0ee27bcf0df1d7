#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "dht/runtime/time.h"

namespace trihop::dht {

/// A source of random numbers. A real node's is fit for secrets; a simulated node's follows from a seed.
class Random {
 public:
  virtual ~Random() = default;

  virtual std::uint64_t next() = 0;

  /// Uniform in [0, bound).
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>(static_cast<unsigned __int128>(next()) * bound >> 64);
  }

  /// Uniform in [0, 1).
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  bool chance(double probability) { return fraction() < probability; }

  Duration between(Duration least, Duration most) { return least + Duration(below((most - least).count() + 1)); }

  /// Within a quarter of the period either way, so that nodes do not fall into step.
  Duration around(Duration period) { return between(period * 3 / 4, period * 5 / 4); }

  /// One of the items, of which there must be some.
  auto& pick(auto& items) { return items[below(items.size())]; }

  void shuffle(auto& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

  void fill(std::span<std::uint8_t> bytes) {
    for (std::uint8_t& byte : bytes) {
      byte = static_cast<std::uint8_t>(next());
    }
  }
};

/// Scatters the bits of a number, one to one and alike on every machine (the SplitMix64 finaliser).
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

/// The same numbers for the same seed, on every machine. Not for secrets.
class SeededRandom final : public Random {
 public:
  explicit SeededRandom(std::uint64_t seed) : state_(scramble(seed)) {}

  std::uint64_t next() override { return scramble(state_ += 0x9e3779b97f4a7c15); }

 private:
  std::uint64_t state_;
};

}  // namespace trihop::dht
