#include "dht/overlays/fpn/placement/even_spread.h"

#include <algorithm>

#include "dht/overlays/fpn/table/prefix.h"

namespace trihop::dht::fpn {
namespace {

/// How many times the taker's load the donor's must be for a move, for a split down to `even_bits`, and for any split.
/// The last is above two, so that a large cluster, where shares are powers of two, needs few regions for each node.
constexpr double imbalance_to_move = 1.1;
constexpr double imbalance_to_split_coarsely = 1.3;
constexpr double imbalance_to_split_finely = 2.5;

/// A move of less than twice the amount that would level two nodes brings them closer.
constexpr double most_overshoot = 1.5;
constexpr double most_of_donors_share = 0.75;

/// Half the slots stay free for the splits that growth will bring.
bool has_spare_slots(const Status& node) {
  return node.slots == 0 || node.regions < (node.slots + 1) / 2;
}

unsigned length_of_largest_within(double share) {
  return static_cast<unsigned>(std::clamp(std::ceil(-std::log2(share)), 0.0, max_prefix_length + 1.0));
}

}  // namespace

bool is_lightly_loaded(const Status& node, double even_below) {
  return node.capacity == 0 || static_cast<double>(node.used) < even_below * static_cast<double>(node.capacity);
}

std::optional<Portion> portion_to_move(const Status& donor, const Status& taker, const Options& options) {
  if (donor.regions == 0 || taker.leaving || donor.load() <= imbalance_to_move * taker.load()) {
    return std::nullopt;
  }
  const bool evening = is_lightly_loaded(donor, options.even_below) && is_lightly_loaded(taker, options.even_below);
  const double levelling = (donor.share * taker.weight - taker.share * donor.weight) / (donor.weight + taker.weight);
  const unsigned length =
      length_of_largest_within(std::min(most_overshoot * levelling, most_of_donors_share * donor.share));
  if (taker.regions == 0) {
    return Portion{std::min(length, max_prefix_length), true};
  }
  if (!evening || !has_spare_slots(taker) || length > max_prefix_length) {
    return std::nullopt;
  }
  const double needed = length <= options.even_bits ? imbalance_to_split_coarsely : imbalance_to_split_finely;
  const bool may_split = donor.load() > needed * taker.load() && has_spare_slots(donor);
  return may_split || length <= donor.longest_prefix ? std::optional(Portion{length, may_split}) : std::nullopt;
}

}  // namespace trihop::dht::fpn
