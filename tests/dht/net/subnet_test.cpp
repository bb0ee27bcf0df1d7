#include "dht/net/subnet.h"

#include <gtest/gtest.h>

namespace trihop::dht {
namespace {

bool subnet_holds(std::string_view subnet, std::string_view address) {
  return Subnet::parse(subnet).value().contains(Address::parse(address, 53).value());
}

TEST(Subnet, HoldsTheAddressesOfItsPrefixAndFamily) {
  EXPECT_TRUE(subnet_holds("192.0.2.128/25", "192.0.2.255"));
  EXPECT_FALSE(subnet_holds("192.0.2.128/25", "192.0.2.127"));
  EXPECT_TRUE(subnet_holds("192.0.2.1", "192.0.2.1"));
  EXPECT_FALSE(subnet_holds("192.0.2.1", "192.0.2.0"));
  EXPECT_TRUE(subnet_holds("2001:db8::/33", "2001:db8:7fff::1"));
  EXPECT_FALSE(subnet_holds("2001:db8::/33", "2001:db8:8000::1"));
  EXPECT_TRUE(subnet_holds("0.0.0.0/0", "203.0.113.9"));
  EXPECT_FALSE(subnet_holds("0.0.0.0/0", "::1"));
  EXPECT_FALSE(subnet_holds("::/0", "203.0.113.9"));
}

TEST(Subnet, PrintsItsFirstAddress) {
  EXPECT_EQ(to_string(Subnet::parse("192.0.2.77/24").value()), "192.0.2.0/24");
  EXPECT_EQ(to_string(Subnet::parse("::1").value()), "::1/128");
}

TEST(Subnet, RefusesWhatIsNoNetwork) {
  for (const char* text : {"", "example.com", "192.0.2.0/33", "192.0.2.0/", "::/129", "::/-1", "192.0.2.1:53"}) {
    EXPECT_FALSE(Subnet::parse(text)) << text;
  }
}

}  // namespace
}  // namespace trihop::dht
