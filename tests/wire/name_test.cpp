#include <gmock/gmock.h>

#include <unordered_map>
#include <unordered_set>

#include "tests/wire/literals.h"
#include "wire/text/unicode_name.h"

namespace trihop::wire {
namespace {

using testing::HasSubstr;

TEST(Name, KeepsItsCaseButIgnoresIt) {
  const Name mixed = name("WwW.Example-Zone.COM");
  EXPECT_EQ(mixed.to_text(), "WwW.Example-Zone.COM.");
  EXPECT_EQ(lower_case(mixed).to_text(), "www.example-zone.com.");
  EXPECT_EQ(mixed, lower_case(mixed));
  EXPECT_EQ(mixed.view().hash(), lower_case(mixed).view().hash());
}

TEST(Name, FoldsOnlyAsciiLetters) {
  std::unordered_set<Name> names;
  std::unordered_set<size_t> hashes;
  for (int byte = 0; byte < 256; ++byte) {
    const Name child = *child_name(std::string(9, static_cast<char>(byte)), {});
    EXPECT_EQ(name(child.to_text()).first_label(), child.first_label());
    names.insert(child);
    hashes.insert(child.view().hash());
  }
  EXPECT_EQ(names.size(), 256 - 26);
  EXPECT_EQ(hashes.size(), 256 - 26);
}

TEST(Name, SortsInCanonicalOrder) {
  const char* ascending[] = {".",          "test",   "b.test",       "long.b.test", "Z.b.test",
                             "zAA.b.TEST", "c.test", "\\001.c.test", "*.c.test",    "\\200.c.test"};
  for (size_t left = 0; left < std::size(ascending); ++left) {
    for (size_t right = 0; right < std::size(ascending); ++right) {
      EXPECT_EQ(name(ascending[left]) < name(ascending[right]), left < right) << left << " " << right;
    }
  }
}

TEST(Name, KnowsItsAncestors) {
  const Name host = name("a.b.example.com");
  EXPECT_EQ(host.label_count(), 4);
  EXPECT_EQ(host.parent(), name("b.example.com"));
  EXPECT_EQ(host.view().suffix(2), name("example.com"));
  EXPECT_TRUE(Name().parent().is_root());
  EXPECT_TRUE(host.is_subdomain_of(host));
  EXPECT_TRUE(host.is_subdomain_of(name("EXAMPLE.com")));
  EXPECT_TRUE(host.is_subdomain_of({}));
  EXPECT_FALSE(name("a\\003com").is_subdomain_of(name("com")));
  EXPECT_EQ(replace_suffix(host, name("example.com"), name("net")), name("a.b.net"));
}

TEST(Name, CompletesRelativeText) {
  const Name origin = name("example.com");
  EXPECT_EQ(Name::from_text("@", origin), origin);
  EXPECT_EQ(Name::from_text("www.", origin), name("www"));
  EXPECT_EQ(Name::from_text("www\\.", origin)->to_text(), "www\\..example.com.");
  EXPECT_EQ(Name::from_text("@.b", origin)->to_text(), "\\@.b.example.com.");
}

TEST(Name, RefusesMalformedText) {
  for (const char* text : {"", "..", ".a", "a..b", "a\\", "a\\25", "a\\256", "a\\1x1"}) {
    EXPECT_FALSE(Name::from_text(text)) << text;
  }
}

TEST(Name, HasAtMost255BytesInLabelsOf63) {
  const std::string label = std::string(63, 'x') + ".";
  const Name longest = name(label + label + label + std::string(61, 'x'));
  EXPECT_EQ(longest.size(), max_name_size);
  EXPECT_EQ(NameView::parse_prefix(longest.wire()), longest.view());
  EXPECT_FALSE(child_name("x", longest));
  EXPECT_THAT(Name::from_text(label + label + label + std::string(62, 'x')).error(), HasSubstr("longer than 255"));
  EXPECT_THAT(Name::from_text("x" + label).error(), HasSubstr("label of 64 bytes"));
}

TEST(Name, RefusesMalformedWireForms) {
  for (const char* digits : {"", "0161", "0261 00", "C00C", "00 00"}) {
    const Bytes bytes = hex(digits);
    const std::optional<NameView> name = NameView::parse_prefix(bytes);
    EXPECT_FALSE(name && name->size() == bytes.size()) << digits;
  }
}

TEST(Name, MapsCanBeSearchedByView) {
  const std::unordered_map<Name, int, NameHash, std::equal_to<>> zones = {{name("example.com"), 7}};
  EXPECT_EQ(zones.find(name("www.EXAMPLE.com").view().parent())->second, 7);
}

TEST(Name, UnicodeLabelsBecomeTheirAsciiForm) {
  EXPECT_EQ(parse_unicode_name("*._x.B\u00fccher.example"), name("*._x.xn--bcher-kva.example"));
  EXPECT_EQ(parse_unicode_name("bu\u0308cher."), name("xn--bcher-kva"));
  EXPECT_EQ(parse_unicode_name("fa\u00df.de"), name("xn--fa-hia.de"));
  EXPECT_THAT(parse_unicode_name("caf\xe9").error(), HasSubstr("not UTF-8"));
  EXPECT_FALSE(parse_unicode_name("a\u00a0b"));
}

}  // namespace
}  // namespace trihop::wire
