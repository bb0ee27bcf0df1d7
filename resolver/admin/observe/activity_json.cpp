#include <cmath>
#include <nlohmann/json.hpp>

#include "resolver/admin/observe/activity_service.h"

namespace trihop::resolver::observe {
namespace {

using admin::Json;

/// More places would say nothing, and double the size of the text.
double rounded(double value) {
  constexpr double scale = 10'000;
  return std::round(value * scale) / scale;
}

/// The share of hits among hits and misses, or null if there were neither.
Json hit_rate_json(const Rates& rates) {
  const double lookups = rates.hits + rates.misses;
  return lookups > 0 ? Json(rounded(rates.hits / lookups)) : Json();
}

Json history_json(const std::vector<Rates>& history) {
  Json queries = Json::array();
  Json hit_rates = Json::array();
  for (size_t age = Activity::history_seconds; age-- > 0;) {
    const Rates rates = age < history.size() ? history[age] : Rates();
    queries.push_back(rounded(rates.queries));
    hit_rates.push_back(hit_rate_json(rates));
  }
  return {{"queries_per_second", std::move(queries)}, {"hit_rate", std::move(hit_rates)}};
}

Json figures_json(const Activity& activity) {
  constexpr double milliseconds_per_second = 1000;
  Json rcodes = Json::object();
  for (const auto& [rcode, rate] : activity.responses) {
    rcodes[to_text(rcode)] = rounded(rate);
  }
  Json hottest = Json::array();
  for (const HotName& hot :
       std::span(activity.hottest).first(std::min(activity.hottest.size(), Activity::names_shown))) {
    hottest.push_back({{"name", hot.name.to_text()}, {"queries_per_second", rounded(hot.queries_per_second)}});
  }
  return {{"queries_per_second", rounded(activity.now.queries)},
          {"hit_rate", hit_rate_json(activity.now)},
          {"mean_latency_ms",
           activity.timed > 0 ? Json(rounded(milliseconds_per_second * activity.waiting / activity.timed)) : Json()},
          {"rcodes", std::move(rcodes)},
          {"hottest", std::move(hottest)},
          {"history", history_json(activity.history)}};
}

Json member_activity_json(const MemberActivity& member) {
  return {{"id", to_string(member.peer.id)},
          {"address", member.peer.address ? Json(to_string(member.peer.address)) : Json()},
          {"self", member.is_self},
          {"up", member.now.has_value()},
          {"queries_per_second", member.now ? Json(rounded(member.now->queries)) : Json()},
          {"hit_rate", hit_rate_json(member.now.value_or(Rates()))}};
}

}  // namespace

Json activity_json(const ClusterActivity& activity) {
  Json members = Json::array();
  for (const MemberActivity& member : activity.members) {
    members.push_back(member_activity_json(member));
  }
  return {
      {"node", figures_json(activity.own)}, {"cluster", figures_json(activity.sum)}, {"members", std::move(members)}};
}

}  // namespace trihop::resolver::observe
