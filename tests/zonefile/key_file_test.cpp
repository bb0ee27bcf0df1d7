#include "zonefile/key_file.h"

#include <gmock/gmock.h>

namespace trihop::zonefile {
namespace {

TEST(KeyFile, FindsTheKeysInAWholeConfiguration) {
  const auto keys = parse_key_file(R"(
    # key "hidden" { };
    key one{algorithm HMAC-SHA512;secret "//// AAAA";}; // key
    zone "example" { allow-update { key one; }; /* key two { */ };
    key "two.example." { secret "AAAA"; algorithm "hmac-sha1"; };)");
  ASSERT_EQ(keys.value().size(), 2);
  EXPECT_EQ(to_key_file((*keys)[0]), "key \"one\" {\n\talgorithm hmac-sha512;\n\tsecret \"////AAAA\";\n};\n");
  EXPECT_EQ((*keys)[1].name.to_text(), "two.example.");
}

TEST(KeyFile, NamesWhatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "there is no key"},
      {R"(key old { algorithm hmac-md5; secret "AAAA"; };)", "key old: the algorithm 'hmac-md5' is not supported"},
      {R"(key k { algorithm hmac-sha256; secret "A"; };)", "not base64"},
      {R"(key k { algorithm hmac-sha256; secret "AAAA)", "end with a brace"}};
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(parse_key_file(text).error(), ::testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace trihop::zonefile
