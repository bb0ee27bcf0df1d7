#include <gtest/gtest.h>

#include <algorithm>

#include "tools/experiments/experiment.h"

namespace trihop::tools::experiments {
namespace {

class SmallVersion : public testing::TestWithParam<Experiment> {};

TEST_P(SmallVersion, GivesFiguresWithinItsBounds) {
  Progress silent;
  const dht::Result<Report> report = GetParam().run({.progress = silent, .small = true});
  ASSERT_TRUE(report) << report.error();
  EXPECT_FALSE(report->setup.empty());
  EXPECT_FALSE(report->figures.empty());
  EXPECT_FALSE(report->plots.empty());
  for (const Figure& figure : report->figures) {
    EXPECT_GE(figure.measured, figure.when_small.least) << figure.name;
    EXPECT_LE(figure.measured, figure.when_small.most) << figure.name;
  }
  EXPECT_EQ(to_csv(*report).find("nan\n"), std::string::npos);
}

std::string test_name_of(const testing::TestParamInfo<Experiment>& info) {
  std::string name(info.param.name);
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Experiments, SmallVersion,
                         testing::ValuesIn(all_experiments().begin(), all_experiments().end()), test_name_of);
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(SmallVersion);

}  // namespace
}  // namespace trihop::tools::experiments
