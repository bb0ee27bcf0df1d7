#include "dht/net/numbered.h"

#include <gtest/gtest.h>

namespace trihop::dht {
namespace {

struct Earlier {
  std::uint32_t count = 0;

  static auto numbered(auto& self) { return std::tuple(ignorable<1>(self.count)); }
};

struct Later {
  std::uint32_t count = 0;
  std::string remark;
  std::optional<std::uint8_t> limit;

  static auto numbered(auto& self) {
    return std::tuple(ignorable<2>(self.remark), ignorable<1>(self.count), essential<3>(self.limit));
  }
};

struct Grown {
  std::uint8_t old_field = 0;
  Trailer<Earlier> more;

  static auto fields(auto& self) { return std::tie(self.old_field, self.more); }
};

TEST(NumberedFields, AreTagSizeAndValueWithEmptyOnesLeftOut) {
  EXPECT_EQ(encode(Later{.count = 7}), (Bytes{2, 0, 4, 7, 0, 0, 0, 0, 0}));
  EXPECT_EQ(encode(Later{.limit = 0}), (Bytes{7, 0, 2, 1, 0, 0, 0}));
  EXPECT_EQ(decode<Later>(encode(Earlier{5})).value().count, 5U);
}

TEST(NumberedFields, AnUnknownOneIsPassedOverUnlessItIsEssential) {
  EXPECT_EQ(decode<Earlier>(encode(Later{7, "new"})).value().count, 7U);
  EXPECT_FALSE(decode<Earlier>(encode(Later{7, "new", 1})));
}

TEST(NumberedFields, AValueOfTheWrongSizeOrAMissingEndIsMalformed) {
  EXPECT_FALSE(decode<Earlier>(Bytes{2, 0, 5, 7, 0, 0, 0, 0, 0, 0}));
  EXPECT_FALSE(decode<Earlier>(Bytes{2, 0, 4, 7, 0, 0, 0}));
}

TEST(NumberedFields, ABlankTrailerLeavesTheOldFormatAsItWas) {
  EXPECT_EQ(encode(Grown{9}), Bytes{9});
  EXPECT_EQ(decode<Grown>(Bytes{9}).value().more->count, 0U);
  const Bytes grown = encode(Grown{9, {{4}}});
  EXPECT_EQ(decode<Grown>(grown).value().more->count, 4U);
  EXPECT_FALSE(decode<std::uint8_t>(grown));
}

}  // namespace
}  // namespace trihop::dht
