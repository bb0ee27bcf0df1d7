#include "resolver/admin/observe/hot_names.h"

#include <algorithm>
#include <cmath>

namespace trihop::resolver::observe {

void keep_hottest(std::vector<HotName>& names, size_t count) {
  const auto end = names.begin() + static_cast<ptrdiff_t>(std::min(count, names.size()));
  std::partial_sort(names.begin(), end, names.end(), [](const HotName& left, const HotName& right) {
    return left.queries_per_second != right.queries_per_second ? left.queries_per_second > right.queries_per_second
                                                               : left.name.view() < right.name.view();
  });
  names.erase(end, names.end());
}

void HotNames::add(wire::NameView name, uint64_t queries) {
  added_[wire::Name(name)] += static_cast<double>(queries);
}

void HotNames::end_period(dht::Duration length) {
  const double seconds = dht::to_seconds(length);
  const double kept = std::exp2(-seconds / dht::to_seconds(half_life));
  auto rates = std::exchange(added_, {});
  for (auto& [name, queries] : rates) {
    queries *= (1 - kept) / seconds;
  }
  for (const HotName& hot : ranking_) {
    rates[hot.name] += kept * hot.queries_per_second;
  }
  ranking_.clear();
  for (const auto& [name, rate] : rates) {
    if (rate >= least_rate) {
      ranking_.push_back({name, rate});
    }
  }
  keep_hottest(ranking_, capacity);
}

}  // namespace trihop::resolver::observe
