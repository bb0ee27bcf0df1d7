#include "resolver/admin/declaration/operation.h"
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

std::string key_in_words(std::string key) {
  std::replace(key.begin(), key.end(), '_', ' ');
  return key;
}

class FlushCache final : public Operation {
  void declare(Declaration& it) override {
    it.is("cache.flush", Right::admin, "Drop cached answers on every node.");
    it.is_logged();
    it.command(Topic::cache,
               "With a name, it drops the answers for that name and all below it, and those whose aliases lead there.");
    it.example("example.org");
    it.positional("name", name_, "A domain name. Default: every name.").required(false);
  }

  Reply perform(Services& services, Request& /*request*/) override {
    const FlushReport report = co_await services.node.caching().flushes().flush(name_);
    co_return Json{{"name", name_.to_text()},
                   {"nodes", report.nodes},
                   {"answers", report.answers},
                   {"unreached", peers_json(report.unreached)}};
  }

  std::string in_words(const Json& flush) const override {
    return fmt::format("Dropped {} on {}.\n", count_of(number_at(flush, "answers"), "answer"),
                       count_of(number_at(flush, "nodes"), "node"));
  }

  dht::Result<> run_command(Terminal& terminal) override {
    const dht::Result<Json> flush = terminal.call(*this);
    dht::Result<> shown = terminal.show(*this, flush);
    if (flush && !list_at(*flush, "unreached").empty()) {
      return dht::failure(
          "no reply from {}. A node that is cut off may still serve old answers; flush again when it is back",
          list_at(*flush, "unreached"));
    }
    return shown;
  }

  wire::Name name_;
};

class ShowCacheStats final : public Operation {
  void declare(Declaration& it) override {
    it.is("cache.stats", Right::admin, "Show a node's counters for caching, forwarding and hot spots.");
    it.command(Topic::cache, "They count from the start of this node, and cover it alone.");
    it.example("--json");
  }

  Reply perform(Services& services, Request& /*request*/) override {
    Caching& caching = services.node.caching();
    co_return Json{{"answers", answers_json(caching.usage(), caching.answer_counters())},
                   {"blocks", blocks_json(services.node.serving().blocks.usage())},
                   {"upstream", upstream_json(caching.forward_counters(), caching.loops_found())},
                   {"hot_spots", hot_spots_json(caching.hot_spots())}};
  }

  std::string in_words(const Json& stats) const override {
    Table table({"PART", "COUNTER", ">VALUE"});
    for (const auto& part : stats.items()) {
      std::string heading = key_in_words(part.key());
      for (const auto& counter : part.value().items()) {
        table.add({std::exchange(heading, ""), key_in_words(counter.key()),
                   with_commas(number_at(part.value(), counter.key().c_str()))});
      }
    }
    return table.to_text();
  }
};

}  // namespace

OperationList cache_operations() {
  return list_of<FlushCache, ShowCacheStats>();
}

}  // namespace trihop::resolver::admin
