#include "dht/net/codec.h"

#include <gtest/gtest.h>

#include "dht/net/address.h"

namespace trihop::dht {
namespace {

struct Sample {
  std::uint16_t number = 0;
  std::optional<bool> flag;
  std::vector<std::string> words;
  std::map<std::uint8_t, std::variant<std::uint8_t, Bytes>> table;

  bool operator==(const Sample&) const = default;
  static auto fields(auto& self) { return std::tie(self.number, self.flag, self.words, self.table); }
};

const Sample sample{0x0102, true, {"a", ""}, {{9, Bytes{7}}}};
const Bytes sample_bytes{2, 1, 1, 1, 2, 1, 'a', 0, 1, 9, 1, 1, 7};

TEST(Codec, KeepsItsFormat) {
  EXPECT_EQ(encode(sample), sample_bytes);
  EXPECT_EQ(decode<Sample>(sample_bytes), sample);
}

TEST(Codec, RefusesTooFewAndTooManyBytes) {
  for (std::size_t size = 0; size < sample_bytes.size(); ++size) {
    EXPECT_FALSE(decode<Sample>(ByteView(sample_bytes).first(size))) << size;
  }
  Bytes longer = sample_bytes;
  longer.push_back(0);
  EXPECT_FALSE(decode<Sample>(longer));
}

TEST(Codec, RefusesACountBeyondTheInput) {
  EXPECT_FALSE(decode<Bytes>(Bytes{0xff, 0xff, 0xff, 0xff, 0x0f, 1}));
}

TEST(Address, ReadsAndWritesBothFamilies) {
  EXPECT_EQ(to_string(Address::parse("192.0.2.1:53").value()), "192.0.2.1:53");
  EXPECT_EQ(to_string(Address::parse("[2001:db8::1]:53").value()), "[2001:db8::1]:53");
  EXPECT_EQ(to_string(Address::parse("::1", 54).value()), "[::1]:54");
  for (const char* faulty : {"192.0.2.1", "192.0.2.1:0", "192.0.2.1:65536", "192.0.2.1:5x", "host:53", "[::1", ""}) {
    EXPECT_FALSE(Address::parse(faulty)) << faulty;
  }
}

}  // namespace
}  // namespace trihop::dht
