#include <numeric>

#include "resolver/admin/observe/metrics.h"

namespace trihop::resolver::observe {
namespace {

using wire::Rcode;
using wire::RrType;

/// The types that clients commonly ask for. A series for every number would let them fill the operator's database.
constexpr std::array labelled_types{RrType::a,     RrType::aaaa,   RrType::any,  RrType::axfr,  RrType::caa,
                                    RrType::cname, RrType::dnskey, RrType::ds,   RrType::https, RrType::ixfr,
                                    RrType::mx,    RrType::naptr,  RrType::ns,   RrType::ptr,   RrType::soa,
                                    RrType::srv,   RrType::svcb,   RrType::tlsa, RrType::txt};

constexpr std::array labelled_rcodes{Rcode::noerror, Rcode::formerr,  Rcode::servfail, Rcode::nxdomain, Rcode::notimp,
                                     Rcode::refused, Rcode::yxdomain, Rcode::yxrrset,  Rcode::nxrrset,  Rcode::notauth,
                                     Rcode::notzone, Rcode::badvers,  Rcode::badcookie};

/// One sample for each of the chosen values, and one for all the others.
void write_by_label(Exposition& out, std::string_view label, const auto& chosen, std::span<const uint64_t> counts) {
  uint64_t others = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  for (const auto value : chosen) {
    const uint64_t count = counts[static_cast<size_t>(value)];
    out.sample(count, {{label, to_text(value)}});
    others -= count;
  }
  out.sample(others, {{label, "other"}});
}

void write_traffic(Exposition& out, const QueryCounts& counts) {
  out.counter("trihop_queries_total", "Requests received, by transport.");
  for (const Transport transport : {Transport::udp, Transport::tcp, Transport::tls}) {
    out.sample(counts.by_transport[static_cast<size_t>(transport)], {{"transport", to_text(transport)}});
  }
  out.counter("trihop_queries_by_type_total", "Requests received, by the type in their question.");
  write_by_label(out, "type", labelled_types, counts.by_type);
  out.counter("trihop_responses_total", "Responses made, by response code.");
  write_by_label(out, "rcode", labelled_rcodes, counts.by_rcode);
  out.counter("trihop_ignored_packets_total", "Packets that deserve no response.").sample(counts.ignored);
  out.counter("trihop_overloaded_queries_total",
              "Queries given SERVFAIL because the control thread was too far behind.")
      .sample(counts.overloaded);
  out.counter("trihop_rate_limited_responses_total", "UDP responses over the rate limit, by what became of them.")
      .sample(counts.rate_dropped, {{"action", "dropped"}})
      .sample(counts.rate_slipped, {{"action", "truncated"}});
}

void write_latency(Exposition& out, const QueryCounts& counts) {
  constexpr double microseconds_per_second = 1e6;
  std::array<Exposition::Bucket, QueryCounts::latency_places - 1> buckets;
  for (size_t place = 0; place < buckets.size(); ++place) {
    buckets[place] = {static_cast<double>(uint64_t{1} << place) / microseconds_per_second, counts.by_latency[place]};
  }
  out.histogram("trihop_response_duration_seconds", "Time from reading a request to having its response.", buckets,
                counts.by_latency.back(), static_cast<double>(counts.latency_microseconds) / microseconds_per_second);
}

void write_cache_use(Exposition& out, const QueryCounts& counts) {
  const auto write_both = [&out](const auto& by_route) {
    out.sample(by_route[place_of(Triage::Route::hosted)], {{"cache", "blocks"}});
    out.sample(by_route[place_of(Triage::Route::recursion)], {{"cache", "answers"}});
  };
  out.counter("trihop_cache_hits_total", "Queries answered at once from this node's memory.");
  write_both(counts.warm_by_route);
  out.counter("trihop_cache_misses_total", "Queries that had to wait for a disk, a peer or an upstream.");
  write_both(counts.cold_by_route);
}

void write_operations(Exposition& out, const QueryCounts& counts) {
  const auto write_each = [&out](const auto& by_route) {
    out.sample(by_route[place_of(Triage::Route::update)], {{"operation", "update"}});
    out.sample(by_route[place_of(Triage::Route::transfer)], {{"operation", "transfer"}});
    out.sample(by_route[place_of(Triage::Route::notify)], {{"operation", "notify"}});
  };
  out.counter("trihop_zone_requests_total", "Dynamic updates, zone transfers and NOTIFY messages taken up.");
  write_each(counts.cold_by_route);
  out.counter("trihop_zone_request_failures_total", "Zone requests that ended with a code other than NOERROR.");
  write_each(counts.failed_by_route);
}

void write_connections(Exposition& out, const QueryCounts& counts) {
  out.gauge("trihop_open_connections", "Clients connected over TCP or TLS.")
      .sample(counts.connections_opened - counts.connections_closed);
  out.counter("trihop_connections_total", "TCP and TLS connections accepted.").sample(counts.connections_opened);
  out.counter("trihop_evicted_connections_total", "Connections closed to make room for others.")
      .sample(counts.connections_evicted);
}

}  // namespace

void write_query_metrics(Exposition& out, const QueryCounts& counts) {
  write_traffic(out, counts);
  write_latency(out, counts);
  write_cache_use(out, counts);
  write_operations(out, counts);
  write_connections(out, counts);
}

}  // namespace trihop::resolver::observe
