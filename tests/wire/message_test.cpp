#include "wire/message.h"

#include <gmock/gmock.h>

#include <random>

#include "tests/wire/ldns_packet.h"
#include "tests/wire/literals.h"
#include "wire/message_writer.h"

namespace trihop::wire {
namespace {

Message reparsed(const Message& message, size_t max_size = max_message_size) {
  const Bytes packet = message.to_wire(max_size);
  EXPECT_LE(packet.size(), max_size);
  return Message::parse(packet).value();
}

std::vector<Record> addresses(std::string_view owner, int count) {
  std::vector<Record> records;
  records.reserve(count);
  for (int host = 0; host < count; ++host) {
    records.push_back(record(fmt::format("{} A 192.0.2.{}", owner, host)));
  }
  return records;
}

TEST(Message, CompressesOnlyTheTypesOfRfc1035) {
  Message message = Message::query(name("a.b"), RrType::any, 7).response();
  message.answers = {record("a.b 1 MX 2 m.b"), record("m.b 1 DNAME a.b")};
  EXPECT_EQ(message.to_wire(), hex("0007 8000 0001 0002 0000 0000  0161016200 00FF 0001"
                                   "C00C 000F 0001 00000001 0006 0002 016D C00E"
                                   "C023 0027 0001 00000001 0005 0161016200"));
}

TEST(Message, DecompressesNamesThatShouldNotHaveBeenCompressed) {
  const auto message = Message::parse(
      hex("0000 8000 0001 0001 0000 0000 016100 0021 0001  C00C 0021 0001 00000001 0008 000100020003 C00C"));
  EXPECT_THAT(message.value().answers, testing::ElementsAre(record("a 1 SRV 1 2 3 a")));
}

TEST(Message, RandomRecordsSurviveHereAndInLdns) {
  std::mt19937 random(1);
  const auto random_name = [&random] {
    std::string text;
    for (size_t labels = 1 + random() % 4; labels > 0; --labels) {
      text += std::string(1 + random() % 3, "abAB"[random() % 4]) + ".";
    }
    return text;
  };
  Message message;
  // Enough to pass the last offset that a pointer can reach.
  for (int count = 0; count < 1200; ++count) {
    message.answers.push_back(
        record(fmt::format("{} {} {}", random_name(), count % 2 == 0 ? "MX 1" : "KX 1", random_name())));
  }
  const Bytes packet = message.to_wire();
  ASSERT_GT(packet.size(), max_pointer_target);
  const auto ours = Message::parse(packet).value().answers;
  const auto theirs = Message::parse(from_ldns(to_ldns(packet))).value().answers;
  ASSERT_EQ(ours, message.answers);
  ASSERT_EQ(theirs.size(), ours.size());
  for (size_t index = 0; index < ours.size(); ++index) {
    EXPECT_EQ(ours[index].owner.to_text(), message.answers[index].owner.to_text());
    EXPECT_STRCASEEQ(to_text(theirs[index]).c_str(), to_text(ours[index]).c_str());
  }
}

TEST(Message, CarriesEdnsAndAnExtendedResponseCode) {
  Message message{.header = {.qr = true, .rcode = Rcode::badcookie}, .edns = Edns{.dnssec_ok = true}};
  message.edns->add_error(EdeCode::not_ready, "starting");
  const Message parsed = reparsed(message);
  EXPECT_EQ(parsed.header, message.header);
  EXPECT_EQ(parsed.edns, message.edns);
  EXPECT_THAT(parsed.edns->errors(), testing::ElementsAre(ExtendedError{EdeCode::not_ready, "starting"}));
}

TEST(Message, CarriesAnUpdatesEmptyRecords) {
  Message update{.header = {.opcode = Opcode::update}};
  update.authority = {record("a 0 ANY ANY"), record("a 0 ANY MX"), record("a 0 NONE MX 1 a"), record("a 0 NONE A")};
  EXPECT_EQ(reparsed(update).authority, update.authority);
}

TEST(Message, PassesOnDataThatItNeedNotUnderstand) {
  Message message;
  message.answers = {
      record("a TXT \"\""), {name("a"), RrType::txt}, {name("a"), RrType::ds, RrClass::in, 1, hex("00")}};
  EXPECT_EQ(reparsed(message).answers, message.answers);
}

TEST(Message, TruncatesWholeRrsetsAndKeepsEdns) {
  Message message{.answers = addresses("big", 40), .edns = Edns()};
  message.answers.insert(message.answers.begin(), record("alias CNAME big"));
  const Message cut = reparsed(message, 512);
  EXPECT_TRUE(cut.header.tc);
  EXPECT_EQ(cut.answers.size(), 1);
  EXPECT_TRUE(cut.edns);
}

TEST(Message, OnlyInDomainGlueIsWorthTruncating) {
  Message referral{.authority = {record("child NS ns.child")}, .additional = addresses("ns.sibling", 40)};
  EXPECT_FALSE(reparsed(referral, 512).header.tc);
  referral.additional.push_back(record("ns.child A 192.0.2.1"));
  EXPECT_TRUE(reparsed(referral, 512).header.tc);
}

TEST(Message, RefusesMalformedPackets) {
  const std::string one_answer = "0000 8000 0000 0001 0000 0000";
  for (const char* digits : {"C00C 0001 0001 00000000 0004 01020304", "0161 C00C 0001 0001 00000000 0004 01020304",
                             "C000 0001 0001 00000000 0004 01020304", "00 0001 0001 00000000 0003 010203",
                             "00 0001 0001 00000000 0004 0102030405", "00 0002 0001 00000000 0000",
                             "00 0002 0001 00000000 0002 0000", "00 0029 0200 00000000 0000", ""}) {
    EXPECT_FALSE(Message::parse(hex(one_answer + digits))) << digits;
  }
}

TEST(MessageWriter, ForgetsTheNamesOfARecordThatDidNotFit) {
  MessageWriter writer({}, 64);
  EXPECT_FALSE(writer.add(Section::answer, record("x.y TXT " + std::string(64, 't'))));
  EXPECT_TRUE(writer.add(Section::answer, record("other NS x.y")));
  EXPECT_THAT(Message::parse(std::move(writer).finish()).value().answers, testing::ElementsAre(record("other NS x.y")));
}

}  // namespace
}  // namespace trihop::wire
