#include "resolver/admin/json_text.h"

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

namespace trihop::resolver::admin {
namespace {

std::string nested_arrays(std::size_t depth) {
  return std::string(depth, '[') + std::string(depth, ']');
}

TEST(JsonText, NestingPastTheLimitIsRefused) {
  EXPECT_TRUE(parse_json(nested_arrays(max_json_depth)).is_array());
  EXPECT_TRUE(parse_json(nested_arrays(max_json_depth + 1)).is_discarded());
  // The second member makes the object copy the first.
  EXPECT_TRUE(parse_json(R"({"a\\":)" + nested_arrays(200'000) + R"(,"b":1})").is_discarded());
}

TEST(JsonText, AnObjectWiderThanTheLimitIsRefused) {
  Json wide;
  while (wide.size() < max_json_members) {
    wide[std::to_string(wide.size())] = {{"address", "::1"}};
  }
  EXPECT_EQ(parse_json(to_text(wide)), wide);
  wide["more"] = 1;
  EXPECT_TRUE(parse_json(to_text(wide)).is_discarded());
}

TEST(JsonText, BracketsInStringsAreText) {
  const Json value{{"text", '"' + std::string(1000, '[')}};
  EXPECT_EQ(parse_json(to_text(value)), value);
}

}  // namespace
}  // namespace trihop::resolver::admin
