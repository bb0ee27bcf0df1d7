#include "resolver/query/recursion/forward/rules.h"

#include <gmock/gmock.h>

#include "tests/support/temp_folder.h"

namespace trihop::resolver {
namespace {

std::string servers_for(const ForwardRules& rules, std::string_view name, wire::RrType type = wire::RrType::a) {
  std::string text;
  if (const ForwardRule* rule = rules.find(wire::Name::from_text(name).value(), type)) {
    for (const dht::Address& server : rule->servers) {
      text += dht::to_string(server) + " ";
    }
  }
  return text;
}

TEST(ForwardRules, TheLongestSuffixWinsButForItsOwnDsRecord) {
  ForwardRules rules;
  ASSERT_TRUE(rules.add("Corp.test=192.0.2.1:5353"));
  EXPECT_EQ(servers_for(rules, "acorp.test"), "");
  ASSERT_TRUE(rules.add("192.0.2.2") && rules.add(".=2001:db8::1") && rules.add("192.0.2.2:53"));
  EXPECT_EQ(servers_for(rules, "www.corp.test"), "192.0.2.1:5353 ");
  EXPECT_EQ(servers_for(rules, "corp.test", wire::RrType::ds), "192.0.2.2:53 [2001:db8::1]:53 ");
}

TEST(ForwardRules, SystemStandsForTheNameServersOfResolvConf) {
  const trihop::testing::TempFolder folder;
  ForwardRules rules;
  const std::string text =
      "# nameserver 127.0.0.9\nsearch a.test\nnameserver\t127.0.0.2 # one\r\nnameserver x\nnameserver ::1";
  ASSERT_TRUE(rules.add("system", folder.write("resolv.conf", text)));
  EXPECT_EQ(servers_for(rules, "a.test"), "127.0.0.2:53 [::1]:53 ");
  EXPECT_THAT(rules.add("system", folder.write("empty", "")).error(), ::testing::HasSubstr("no usable nameserver"));
  EXPECT_THAT(rules.add("system", folder / "absent").error(), ::testing::HasSubstr("cannot be read"));
}

TEST(ForwardRules, AFaultyRuleChangesNothing) {
  ForwardRules rules;
  for (const char* text : {"", "dns.example", "a.test=", "a..b=192.0.2.1", "*.a=192.0.2.1", "0.0.0.0", "192.0.2.1:0"}) {
    EXPECT_FALSE(rules.add(text)) << text;
  }
  EXPECT_TRUE(rules.empty());
}

}  // namespace
}  // namespace trihop::resolver
