#pragma once

#include <array>
#include <atomic>
#include <bit>

#include "resolver/query/pipeline/triage.h"
#include "wire/types.h"

namespace trihop::resolver {

/// A count that one thread raises, with no atomic read-modify-write, and that any may read.
class ThreadCounter {
 public:
  void operator+=(uint64_t amount) {
    value_.store(value_.load(std::memory_order_relaxed) + amount, std::memory_order_relaxed);
  }
  operator uint64_t() const { return value_.load(std::memory_order_relaxed); }

 private:
  std::atomic<uint64_t> value_ = 0;
};

constexpr size_t place_of(Triage::Route route) {
  return static_cast<size_t>(route);
}

/// "udp", "tcp" or "tls".
std::string_view to_text(Transport transport);

/// What the listeners have done since they started.
template <typename Count>
struct QueryTallies {
  /// Types from this number up share the place of type 0.
  static constexpr size_t type_places = 264;
  static constexpr size_t latency_places = 24;
  static constexpr size_t route_places = place_of(Triage::Route::transfer) + 1;

  /// Indexed by Transport, RrType and Rcode.
  std::array<Count, 3> by_transport{};
  std::array<Count, type_places> by_type{};
  std::array<Count, 24> by_rcode{};

  /// Responses by the time from reading the request to having its response. Place n counts those that took less than
  /// 2^n microseconds but not less than half that; the last counts all slower ones too.
  std::array<Count, latency_places> by_latency{};
  Count latency_microseconds{};

  /// Indexed by Triage::Route: answered on a query thread; handed to the control thread; and among the latter, those
  /// whose response had a code other than NOERROR.
  std::array<Count, route_places> warm_by_route{};
  std::array<Count, route_places> cold_by_route{};
  std::array<Count, route_places> failed_by_route{};

  /// Answered on a query thread; handed to the control thread; and refused because too many were waiting for that.
  Count warm{};
  Count cold{};
  Count overloaded{};
  /// Packets that deserve no response.
  Count ignored{};
  /// Responses over the rate limit that were not sent, and that were sent truncated.
  Count rate_dropped{};
  Count rate_slipped{};
  Count connections_opened{};
  Count connections_closed{};
  /// Among the closed: to make room for others.
  Count connections_evicted{};

  void count_type(wire::RrType type) {
    const auto place = static_cast<size_t>(type);
    by_type[place < type_places ? place : 0] += 1;
  }

  void count_latency(dht::Duration latency, uint64_t responses) {
    const auto microseconds = static_cast<uint64_t>(latency.count());
    by_latency[std::min<size_t>(std::bit_width(microseconds), latency_places - 1)] += responses;
    latency_microseconds += microseconds * responses;
  }
};

using QueryCounters = QueryTallies<ThreadCounter>;
using QueryCounts = QueryTallies<uint64_t>;

void add_counts(QueryCounts& sum, const QueryCounters& thread);

}  // namespace trihop::resolver
