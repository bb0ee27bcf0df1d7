#pragma once

#include <unordered_map>
#include <vector>

#include "dht/runtime/time.h"
#include "resolver/zone/name_codec.h"

namespace trihop::resolver::observe {

struct HotName {
  wire::Name name;
  double queries_per_second = 0;

  static auto fields(auto& self) { return std::tie(self.name, self.queries_per_second); }
};

/// Keeps the `count` hottest, hottest first.
void keep_hottest(std::vector<HotName>& names, size_t count);

/// A moving average of how often each of the most popular names is asked for. At the end of each period all but the
/// hottest are forgotten, so its memory is bounded by `capacity` and one period's samples.
class HotNames {
 public:
  /// Far more than are shown, so that a name can climb over several periods.
  static constexpr size_t capacity = 512;
  static constexpr dht::Duration half_life = std::chrono::seconds(4);

  /// One query is forgotten after about 20 seconds.
  static constexpr double least_rate = 0.005;

  void add(wire::NameView name, uint64_t queries);

  /// Works in what was added since the last call, which was `length` ago.
  void end_period(dht::Duration length);

  /// Hottest first.
  const std::vector<HotName>& ranking() const { return ranking_; }

 private:
  std::unordered_map<wire::Name, double> added_;
  std::vector<HotName> ranking_;
};

}  // namespace trihop::resolver::observe
