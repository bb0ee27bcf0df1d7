#include "resolver/admin/observe/exposition.h"

#include <gmock/gmock.h>

#include "resolver/admin/observe/metrics.h"

namespace trihop::resolver::observe {
namespace {

using ::testing::HasSubstr;

TEST(Exposition, LabelValuesStayText) {
  Exposition out;
  out.gauge("g", "Help.").sample(0.5, {{"a", "x\"} 1\nforged\\"}, {"b", ""}}).sample(uint64_t{1} << 40);
  EXPECT_EQ(out.take(), R"(# HELP g Help.
# TYPE g gauge
g{a="x\"} 1\nforged\\",b=""} 0.5
g 1099511627776
)");
}

TEST(Exposition, BucketsAreCumulative) {
  const std::array<Exposition::Bucket, 2> buckets{{{0, 2}, {1.5, 3}}};
  Exposition out;
  out.histogram("h", "Help.", buckets, 1, 9);
  EXPECT_EQ(out.take(), R"(# HELP h Help.
# TYPE h histogram
h_bucket{le="0"} 2
h_bucket{le="1.5"} 5
h_bucket{le="+Inf"} 6
h_sum 9
h_count 6
)");
}

std::string metrics_of(const QueryCounts& counts) {
  Exposition out;
  write_query_metrics(out, counts);
  return out.take();
}

TEST(QueryMetrics, ClientsCannotAddSeries) {
  QueryCounts counts;
  for (unsigned type = 0; type <= UINT16_MAX; ++type) {
    counts.count_type(static_cast<wire::RrType>(type));
  }
  counts.by_rcode.fill(1);
  const std::string text = metrics_of(counts);
  const std::string idle = metrics_of({});
  EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), std::count(idle.begin(), idle.end(), '\n'));
  EXPECT_THAT(text, HasSubstr("trihop_queries_by_type_total{type=\"AAAA\"} 1\n"));
  EXPECT_THAT(text, HasSubstr("trihop_queries_by_type_total{type=\"other\"} 65517\n"));
  EXPECT_THAT(text, HasSubstr("trihop_responses_total{rcode=\"other\"} 11\n"));
}

TEST(QueryMetrics, LatenciesFallInTheirBuckets) {
  QueryCounts counts;
  counts.count_latency(dht::Duration(100), 2);
  counts.count_latency(std::chrono::seconds(10), 1);
  const std::string text = metrics_of(counts);
  for (const char* line : {"_bucket{le=\"6.4e-05\"} 0", "_bucket{le=\"0.000128\"} 2", "_bucket{le=\"4.194304\"} 2",
                           "_bucket{le=\"+Inf\"} 3", "_sum 10.0002", "_count 3"}) {
    EXPECT_THAT(text, HasSubstr(fmt::format("trihop_response_duration_seconds{}\n", line)));
  }
}

}  // namespace
}  // namespace trihop::resolver::observe
