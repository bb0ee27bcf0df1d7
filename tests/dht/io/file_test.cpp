#include <gmock/gmock.h>

#include "dht/io/data_folder.h"
#include "dht/io/tls/secret.h"
#include "tests/support/temp_folder.h"

namespace trihop::dht {
namespace {

using std::filesystem::perms;
using ::testing::HasSubstr;

TEST(DataFolder, IsPrivateAndHasOneUserAtATime) {
  const testing::TempFolder parent;
  const std::string path = parent / "a/b/data/";
  {
    const Result<DataFolder> first = DataFolder::lock(path);
    ASSERT_TRUE(first) << first.error();
    EXPECT_EQ(std::filesystem::status(path).permissions(), perms::owner_all);
    EXPECT_THAT(DataFolder::lock(path).error(), HasSubstr("another trihop node is using"));
  }
  EXPECT_TRUE(DataFolder::lock(path));
  EXPECT_THAT(DataFolder::lock(parent.write("file", "")).error(), HasSubstr("Not a directory"));
}

TEST(SecretFile, IsRandomPrivateAndNeverReplaced) {
  const testing::TempFolder folder;
  ASSERT_TRUE(write_secret_file(folder / "one") && write_secret_file(folder / "two"));
  const std::string secret = read_secret_file(folder / "one").value();
  EXPECT_EQ(secret.size(), 64U);
  EXPECT_NE(secret, read_secret_file(folder / "two").value());
  EXPECT_EQ(std::filesystem::status(folder / "one").permissions(), perms::owner_read | perms::owner_write);
  EXPECT_THAT(write_secret_file(folder / "one").error(), HasSubstr("already exists"));
  EXPECT_EQ(read_secret_file(folder.write("pasted", " " + secret + "\r\n\n")).value(), secret);
}

TEST(SecretFile, RefusesWhatCannotBeASecret) {
  const testing::TempFolder folder;
  EXPECT_THAT(read_secret_file(folder / "missing").error(), HasSubstr("trihop secret"));
  EXPECT_THAT(read_secret_file(folder.write("blank", "\n")).error(), HasSubstr("shorter than 32"));
  EXPECT_THAT(read_secret_file(folder.write("large", std::string(5000, 'x'))).error(), HasSubstr("larger than"));
}

}  // namespace
}  // namespace trihop::dht
