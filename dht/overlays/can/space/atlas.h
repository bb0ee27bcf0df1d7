#pragma once

#include <span>
#include <vector>

#include "dht/overlays/can/space/claim.h"

namespace trihop::dht::can {

/// Claims that do not overlap, in the order of their regions. Each point belongs to the claim with the highest stamp
/// among all that were merged in, so atlases that have seen the same claims agree, in whatever order they saw them.
/// What a newer claim leaves of a larger one stays, in pieces.
class Atlas {
 public:
  /// Returns whether any point changed hands.
  bool merge(const Claim& claim);

  template <typename Predicate>
  bool erase_if(Predicate predicate) {
    return std::erase_if(claims_, predicate) > 0;
  }

  /// What these return is valid until the next change.
  const std::vector<Claim>& claims() const { return claims_; }
  std::span<const Claim> overlapping(const Region& region) const;

  /// Null if there is no such claim.
  const Claim* covering(const Region& region) const;
  const Claim* exactly(const Region& region) const;

 private:
  bool merge_part(const Claim& claim, const Region& part);

  std::vector<Claim> claims_;
};

}  // namespace trihop::dht::can
