#include "resolver/admin/archive.h"

#include <gmock/gmock.h>

namespace trihop::resolver::admin {
namespace {

using ::testing::HasSubstr;

const std::string two_zones = archive_opening("{}") + archive_zone_heading(wire::Name::from_text("a\\;b").value()) +
                              "x 1 TXT \"; zone y.\"\n" + archive_zone_heading({}) + ". 1 NS a.\n" + archive_closing();

TEST(Archive, GivesBackEachZone) {
  const Archive archive = parse_archive(two_zones).value();
  EXPECT_EQ(archive.access, "{}");
  ASSERT_EQ(archive.zones.size(), 2U);
  EXPECT_EQ(archive.zones[0].apex.first_label(), "a;b");
  EXPECT_EQ(archive.zones[0].master_file, "x 1 TXT \"; zone y.\"\n");
  EXPECT_TRUE(archive.zones[1].apex.is_root());
  EXPECT_EQ(archive.zones[1].master_file, ". 1 NS a.\n");
}

TEST(Archive, IsRefusedWhereverItIsCut) {
  for (std::size_t size = 0; size < two_zones.size(); ++size) {
    EXPECT_FALSE(parse_archive(std::string_view(two_zones).substr(0, size))) << size;
  }
}

TEST(Archive, RefusesOtherFormats) {
  EXPECT_THAT(parse_archive("; trihop backup 2\n").error(), HasSubstr("only version 1"));
  EXPECT_THAT(parse_archive("$ORIGIN example.\n").error(), HasSubstr("not a trihop backup"));
  EXPECT_THAT(parse_archive(archive_opening("{}") + "stray\n" + archive_closing()).error(), HasSubstr("damaged"));
}

}  // namespace
}  // namespace trihop::resolver::admin
