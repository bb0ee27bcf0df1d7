#include "tools/experiments/report/report.h"

#include <gmock/gmock.h>

#include "tools/experiments/report/scale.h"
#include "tools/experiments/sample.h"

namespace trihop::tools::experiments {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;

Report example_report() {
  return {"Ten nodes.",
          {{"hops, mean", 2.0, 2.5}, {"use", 85, 90.04, {}, "%", "at least"}},
          {{"a < b & c", {"x"}, {"y"}, {{"\"one\"", {{0, 3}, {1, 4}}}}, {"left", "right"}}}};
}

TEST(Report, TextSetsPublishedBesideMeasured) {
  const std::string text = to_text(example_report());
  EXPECT_THAT(text, ContainsRegex("hops, mean +2 +2.5 +\\+25%"));
  EXPECT_THAT(text, ContainsRegex("use +at least 85% +90% +-"));
}

TEST(Report, CsvQuotesFieldsAndNamesCategories) {
  const std::string csv = to_csv(example_report());
  EXPECT_THAT(csv, HasSubstr("figures,measured,\"hops, mean\",2.5\n"));
  EXPECT_THAT(csv, HasSubstr("a < b & c,\"\"\"one\"\"\",right,4\n"));
}

TEST(Report, SvgEscapesText) {
  EXPECT_THAT(to_svg(example_report()), HasSubstr(">a &lt; b &amp; c</text>"));
}

TEST(Scale, EnclosesValuesInRoundNumbers) {
  EXPECT_THAT(Scale({64, 116}, false).ticks(), ElementsAre(0, 20, 40, 60, 80, 100, 120));
  EXPECT_THAT(Scale({8, 64}, true).ticks(), ElementsAre(8, 16, 32, 64));
  EXPECT_THAT(Scale({0, 5, 198}, true).ticks(), ElementsAre(1, 10, 100, 1000));
  EXPECT_THAT(Scale({}, false).ticks(), ElementsAre(0, 1));
  EXPECT_DOUBLE_EQ(Scale({1, 100}, true).position(10), 0.5);
}

TEST(Sample, PercentilesAreValuesOfTheSample) {
  Sample sample;
  EXPECT_EQ(sample.percentile(99), 0);
  for (int value = 200; value > 0; --value) {
    sample.add(value);
  }
  EXPECT_EQ(sample.least(), 1);
  EXPECT_EQ(sample.percentile(99), 198);
  EXPECT_EQ(sample.most(), 200);
  EXPECT_EQ(sample.mean(), 100.5);
  EXPECT_EQ(sample.fraction_between(1, 50), 0.25);
}

}  // namespace
}  // namespace trihop::tools::experiments
