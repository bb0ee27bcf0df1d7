#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

Json answers_json(const AnswerCache::Usage& usage, const AnswerCounters& counters) {
  return {{"count", usage.answers},          {"bytes", usage.bytes},
          {"evictions", usage.evictions},    {"misses", counters.misses},
          {"refreshes", counters.refreshes}, {"served_stale", counters.stale_answers},
          {"fetches", counters.fetches},     {"fetches_past_home", counters.fetches_past_home}};
}

Json blocks_json(const BlockCache::Usage& usage) {
  return {{"count", usage.blocks}, {"bytes", usage.bytes}, {"evictions", usage.evictions}, {"misses", usage.fetches}};
}

Json upstream_json(const ForwardCounters& counters, uint64_t loops_found) {
  return {{"queries", counters.queries_sent},
          {"responses", counters.responses},
          {"failovers", counters.failovers},
          {"failures", counters.failures},
          {"loops_found", loops_found}};
}

Json hot_spots_json(const dht::HotSpots& hot_spots) {
  const dht::HotSpotCounters& counters = hot_spots.counters();
  return {{"lookups", counters.lookups},
          {"hops", counters.hops},
          {"requests_from_peers", counters.requests},
          {"answered_from_cache", counters.answered_from_cache},
          {"answered_from_pushed", counters.answered_from_pushed},
          {"forwarded_by_chance", counters.forwarded_by_chance},
          {"coalesced", counters.coalesced},
          {"forwarded", counters.forwarded},
          {"passed_over", counters.passed_over},
          {"recalled", counters.recalled},
          {"pushes_offered", counters.offers_sent},
          {"pushes_taken", counters.copies_taken},
          {"pushed_copies", hot_spots.pushed_copies()}};
}

}  // namespace

Reply flush_cache(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name name = in.name("name");
  if (!in.ok()) {
    co_return in.fault();
  }
  const FlushReport report = co_await services.node.caching().flushes().flush(name);
  const Json unreached = array_of(report.unreached, [](const dht::Peer& peer) { return address_json(peer.address); });
  co_return Json{
      {"name", name.to_text()}, {"nodes", report.nodes}, {"answers", report.answers}, {"unreached", unreached}};
}

Reply show_cache_stats(Services& services, Request& /*request*/) {
  Caching& caching = services.node.caching();
  co_return Json{{"answers", answers_json(caching.usage(), caching.answer_counters())},
                 {"blocks", blocks_json(services.node.serving().blocks.usage())},
                 {"upstream", upstream_json(caching.forward_counters(), caching.loops_found())},
                 {"hot_spots", hot_spots_json(caching.hot_spots())}};
}

}  // namespace trihop::resolver::admin
