#pragma once

#include <atomic>
#include <vector>

#include "dht/net/address.h"
#include "dht/runtime/time.h"
#include "wire/bytes.h"

namespace trihop::resolver {

struct RateLimit {
  /// Like responses a second to one /24 or /56; 0 for no limit. A resolver that caches needs far fewer.
  uint16_t responses_per_second = 200;
  /// Of the responses over the limit, one in this many is sent truncated, so that a real client can turn to TCP. With
  /// 0, none is.
  uint8_t slip = 2;
};

/// Keeps UDP responses from being used to flood a forged source address. Responses are alike if they answer the same
/// question, come from one zone's wildcards, deny names of one zone, refer to one cut, or are errors.
///
/// All query threads share it, with no lock: two that race may count two responses as one. Its memory is fixed.
class RateLimiter {
 public:
  enum class Verdict : uint8_t { send, slip, drop };

  /// `seed` is secret, so that nobody can choose what shares a counter.
  RateLimiter(RateLimit limit, uint64_t seed);

  /// Counts one of our own responses. Loopback clients are never limited. `wildcard_zone` is as in QuerySlot.
  Verdict judge(const dht::Address& client, wire::ByteView response, uint64_t wildcard_zone, dht::Instant now);

 private:
  RateLimit limit_;
  uint64_t seed_;
  /// Each holds a tag of what it counts, the second that it counts in, and the count.
  std::vector<std::atomic<uint64_t>> counters_;
};

/// Cuts one of our own responses down to its question and its OPT record, sets TC, and returns the new size.
size_t truncate_in_place(std::span<uint8_t> response);

}  // namespace trihop::resolver
