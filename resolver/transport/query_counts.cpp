#include "resolver/transport/query_counts.h"

namespace trihop::resolver {

std::string_view to_text(Transport transport) {
  constexpr std::array<std::string_view, 3> names{"udp", "tcp", "tls"};
  return names.at(static_cast<size_t>(transport));
}

void add_counts(QueryCounts& sum, const QueryCounters& thread) {
  const auto add_each = [](auto& sums, const auto& counters) {
    for (size_t place = 0; place < sums.size(); ++place) {
      sums[place] += counters[place];
    }
  };
  add_each(sum.by_transport, thread.by_transport);
  add_each(sum.by_type, thread.by_type);
  add_each(sum.by_rcode, thread.by_rcode);
  add_each(sum.by_latency, thread.by_latency);
  add_each(sum.warm_by_route, thread.warm_by_route);
  add_each(sum.cold_by_route, thread.cold_by_route);
  add_each(sum.failed_by_route, thread.failed_by_route);
  sum.latency_microseconds += thread.latency_microseconds;
  sum.warm += thread.warm;
  sum.cold += thread.cold;
  sum.overloaded += thread.overloaded;
  sum.ignored += thread.ignored;
  sum.rate_dropped += thread.rate_dropped;
  sum.rate_slipped += thread.rate_slipped;
  // In this order, no connection is seen to close before it opens.
  sum.connections_evicted += thread.connections_evicted;
  sum.connections_closed += thread.connections_closed;
  sum.connections_opened += thread.connections_opened;
}

}  // namespace trihop::resolver
