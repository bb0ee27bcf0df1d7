#include <gmock/gmock.h>

#include <fstream>
#include <random>

#include "tests/wire/ldns_packet.h"
#include "tests/wire/literals.h"
#include "wire/message.h"
#include "wire/rdata.h"
#include "wire/text/time_text.h"

namespace trihop::wire {
namespace {

std::vector<std::string> lines_of_every_type() {
  std::ifstream file("tests/zonefile/data/every-type.example.zone");
  std::vector<std::string> lines;
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(';')) {
      lines.push_back(line);
    }
  }
  EXPECT_GT(lines.size(), 80);
  return lines;
}

/// Empty if ldns refuses the text.
Bytes rdata_by_ldns(const std::string& text) {
  ldns_rr* parsed = nullptr;
  if (ldns_rr_new_frm_str(&parsed, text.c_str(), 0, nullptr, nullptr) != LDNS_STATUS_OK) {
    return {};
  }
  const LdnsPacket packet(ldns_pkt_new(), ldns_pkt_free);
  ldns_pkt_push_rr(packet.get(), LDNS_SECTION_ANSWER, parsed);
  return Message::parse(from_ldns(packet)).value().answers.at(0).rdata;
}

TEST(RecordText, LdnsReadsWhatWePrintAsTheSameData) {
  for (const std::string& line : lines_of_every_type()) {
    const Record ours = record(line);
    EXPECT_EQ(record(to_text(ours)), ours);
    if (line.find("; ldns:") == std::string::npos) {
      EXPECT_TRUE(rdata_equal(ours.type, rdata_by_ldns(to_text(ours)), ours.rdata)) << line;
    }
  }
}

TEST(RecordText, AnyValidDataReadsBackFromItsText) {
  std::mt19937 random(1);
  size_t tried = 0;
  for (const std::string& line : lines_of_every_type()) {
    const Record original = record(line);
    for (int round = 0; round < 100 && !original.rdata.empty(); ++round) {
      Bytes rdata = original.rdata;
      rdata[random() % rdata.size()] = random() % 2 == 0 ? random() % 4 : random();
      rdata.resize(rdata.size() - (random() % 4 == 0 ? random() % rdata.size() : 0));
      const std::string text = rdata_text(original.type, rdata);
      if (check_rdata(original.type, rdata)) {
        ASSERT_EQ(parse_rdata(original.type, text), rdata) << to_text(original.type) << " " << text;
        ++tried;
      }
    }
  }
  EXPECT_GT(tried, 3000);
}

TEST(RecordText, PrintsTheUsualForms) {
  for (const char* text :
       {"a. 1 IN AAAA 2001:db8::1", "a. 1 IN TXT \"a b\" \"\\\"\\009\"", "a. 1 IN TYPE999 \\# 2 0AFF",
        "a. 1 IN HTTPS 1 . alpn=\"h2,h3\" port=443", "a. 1 IN NSEC3 1 0 0 - 00", "a. 0 ANY ANY",
        "a. 1 IN RRSIG A 13 1 1 20240229235959 19700101000000 7 a. AQ==", "a. 1 CH TXT \"\""}) {
    EXPECT_EQ(to_text(record(text)), text);
  }
  EXPECT_EQ(rdata_text(RrType::mx, hex("00")), "\\# 1 00");
}

TEST(RecordText, NamesTheCauseOfAFault) {
  const std::pair<const char*, const char*> cases[] = {
      {"MX 70000 m", "'70000' is not a number from 0 to 65535"},
      {"SRV -1 0 80 m", "'-1' is not a number"},
      {"MX 10", "a name is missing"},
      {"A 192.0.2.01", "not an IPv4 address"},
      {"A 192.0.2.1 192.0.2.2", "'192.0.2.2' follows the end"},
      {"AAAA 192.0.2.1", "not an IPv6 address"},
      {"192.0.2.1", "a record type is missing"},
      {"600 IN", "no type"},
      {"2147483648 A 192.0.2.1", "above the limit"},
      {"TXT", "a string is missing"},
      {"TXT \"\\256\"", "bad escape"},
      {"TXT a\nb TXT c", "more than one line"},
      {"CAA 0 is-sue x", "not valid for type CAA"},
      {"DS 1 256 1 00", "0 to 255"},
      {"DS 1 8 2 00", "needs 32"},
      {"TLSA 3 1 1 ABC", "even number"},
      {"DNSKEY 256 3 8 AQI", "base64"},
      {"RRSIG A 8 1 1 20230229000000 0 1 . AQID", "YYYYMMDD"},
      {"NSEC a AA", "'AA' is not a record type"},
      {"LOC 90 1 N 0 E 0", "not valid for type LOC"},
      {"LOC 1 60 N 0 E 0", "0 to 59"},
      {"LOC 1 N 0 E 42849673m", "metres"},
      {"APL 1:192.0.2.0/33", "a prefix like"},
      {"EUI48 00-00-5e-00-53--1", "6 pairs"},
      {"NID 1 12345:0:0:0", "an identifier like"},
      {"WKS 192.0.2.1 6 65536", "0 to 65535"},
      {"HTTPS 1 . port=70000", "a port"},
      {"HTTPS 1 . port=1 port=2", "repeated"},
      {"HTTPS 1 . alpn=", "alpn has a missing"},
      {"HTTPS 1 . mandatory=port", "mandatory lists port"},
      {"HTTPS 1 . colour=red", "not a service parameter"},
      {"A \\# 3 010203", "not valid for type A"},
      {"TYPE999 \\# 2 01", "announces 2 bytes, but 1"},
      {"TYPE999 text", "RFC 3597"},
      {"TYPE65536 \\# 0", "not a record type"},
      {"OPT \\# 0", "only in messages"},
      {"ALIAS b", "ALIAS is a provider's pseudo-record"},
      {"60 AWS ALIAS A b Z1 false", "ALIAS is a provider's pseudo-record"}};
  for (const auto& [text, cause] : cases) {
    const auto parsed = parse_record(std::string("a ") + text);
    ASSERT_FALSE(parsed) << text;
    EXPECT_THAT(parsed.error(), testing::HasSubstr(cause)) << text;
  }
}

TEST(RecordText, SplitsALongStringUpToTheSizeOfARecord) {
  const std::string full(255, 'x');
  EXPECT_EQ(record("a TXT " + full + full + "y"), record("a TXT " + full + " " + full + " y"));
  EXPECT_EQ(record("a TXT " + std::string(65279, 'x')).rdata.size(), max_rdata_size);
  EXPECT_THAT(parse_record("a TXT " + std::string(65280, 'x')).error(), testing::HasSubstr("the limit is 65535"));
  EXPECT_THAT(parse_record("a HINFO x y" + full).error(), testing::HasSubstr("limit is 255"));
}

TEST(Duration, TakesUnitsAndRefusesOverflow) {
  EXPECT_EQ(parse_duration("1w2D3h4m5s"), 788645);
  EXPECT_EQ(parse_duration("4294967295"), UINT32_MAX);
  for (const char* text : {"", "1x", "1h30", "h", "-1", "4294967296", "7102w", "1.5h"}) {
    EXPECT_FALSE(parse_duration(text)) << text;
  }
}

TEST(BaseEncoding, MatchesRfc4648) {
  EXPECT_EQ(to_base64(as_bytes("fooba")), "Zm9vYmE=");
  EXPECT_EQ(to_base32hex(as_bytes("fooba")), "CPNMUOJ1");
  EXPECT_EQ(from_base64("Zm9vYg=="), to_bytes(as_bytes("foob")));
  for (const char* text : {"Zg", "Zh==", "Z===", "====", "Zg==Zg==", "Z g="}) {
    EXPECT_FALSE(from_base64(text)) << text;
  }
}

}  // namespace
}  // namespace trihop::wire
