#include "wire/query.h"

#include <gtest/gtest.h>

#include "tests/wire/literals.h"

namespace trihop::wire {
namespace {

const std::string question_digits = "03577777 00 0001 0001";
const std::string plain_opt = "00 0029 04D0 00000000 0000";
const std::string bare_tsig = "016B00 00FA 00FF 00000000 0000";

class QueryTest : public testing::Test {
 protected:
  /// `digits` is what follows the ID.
  Verdict parse(const std::string& digits) {
    packet_ = hex("1234" + digits);
    return parse_query(packet_, query_);
  }
  Verdict parse_with_options(const std::string& options) {
    return parse("0000 0001 0000 0000 0001" + question_digits + "00 0029 04D0 00000000" +
                 fmt::format("{:04X}", hex(options).size()) + options);
  }

  Bytes packet_;
  Query query_;
};

TEST_F(QueryTest, ReadsHeaderAndQuestion) {
  ASSERT_EQ(parse("0170 0001 0000 0000 0000" + question_digits), Verdict::ok);
  EXPECT_EQ(query_.header, (Header{.id = 0x1234, .rd = true, .ad = true, .cd = true}));
  EXPECT_EQ(query_.name.to_text(), "Www.");
  EXPECT_EQ(query_.type, RrType::a);
  EXPECT_EQ(query_.question_end, packet_.size());
  EXPECT_FALSE(query_.has_edns);
  EXPECT_EQ(query_.udp_size, 512);
}

TEST_F(QueryTest, DropsResponsesAndScraps) {
  EXPECT_EQ(parse("8000 0001 0000 0000 0000" + question_digits), Verdict::drop);
  EXPECT_EQ(parse("0000 0001 0000 0000 00"), Verdict::drop);
}

TEST_F(QueryTest, AnUnknownOpcodeIsNotImplementedWhateverFollows) {
  EXPECT_EQ(parse("7800 0000 0000 0000 0000"), Verdict::notimp);
  EXPECT_EQ(parse("0800 0001 0000 0000 0000 FF"), Verdict::notimp);
  EXPECT_EQ(parse("7800 0000 0000 0000 0001" + plain_opt), Verdict::notimp);
  EXPECT_TRUE(query_.has_edns);
}

TEST_F(QueryTest, MalformedRequestsGetFormerr) {
  const std::string cases[] = {"0000 0000 0000 0000",
                               "0002 0000 0000 0000" + question_digits + question_digits,
                               "0001 0000 0000 0000 C00C 0001 0001",
                               "0001 0000 0000 0000" + question_digits + "00",
                               "0001 0000 0000 0001" + question_digits,
                               "0001 0000 0000 0002" + question_digits + plain_opt + plain_opt,
                               "0001 0001 0000 0000" + question_digits + plain_opt,
                               "0001 0000 0000 0001" + question_digits + "0161" + plain_opt,
                               "0001 0000 0000 0002" + question_digits + bare_tsig + plain_opt};
  for (const std::string& digits : cases) {
    EXPECT_EQ(parse("0000" + digits), Verdict::formerr) << digits;
  }
}

TEST_F(QueryTest, ReadsEdnsAndIgnoresUnknownFlags) {
  ASSERT_EQ(parse("0000 0001 0000 0000 0001" + question_digits + "00 0029 0064 00008040 0000"), Verdict::ok);
  EXPECT_TRUE(query_.dnssec_ok);
  EXPECT_EQ(query_.udp_size, 512);
}

TEST_F(QueryTest, ALaterEdnsVersionGetsBadversWhateverItsOptions) {
  EXPECT_EQ(parse("0000 0001 0000 0000 0001" + question_digits + "00 0029 04D0 00010000 0001 FF"), Verdict::badvers);
  EXPECT_TRUE(query_.has_question());
}

TEST_F(QueryTest, NotesTheOptionsItKnows) {
  ASSERT_EQ(parse_with_options("0064 0001 FF 0003 0000 000B 0000 000C 0002 0000 000A 0008 0102030405060708"),
            Verdict::ok);
  EXPECT_TRUE(query_.wants_nsid && query_.wants_keepalive && query_.wants_padding);
  EXPECT_EQ(to_hex(query_.cookie), "0102030405060708");
}

TEST_F(QueryTest, ABrokenOptionGetsFormerrWithEdns) {
  for (const char* options : {"0003 0001", "00", "000A 0000", "000A 0009 010203040506070809"}) {
    EXPECT_EQ(parse_with_options(options), Verdict::formerr) << options;
    EXPECT_TRUE(query_.has_edns);
    EXPECT_TRUE(query_.cookie.empty());
  }
}

TEST_F(QueryTest, ACookieNeedsNoQuestion) {
  EXPECT_EQ(parse("0000 0000 0000 0000 0001 00 0029 04D0 00000000 000C 000A 0008 0102030405060708"),
            Verdict::cookie_only);
}

TEST_F(QueryTest, FindsTheTsigAfterAnUpdatesRecords) {
  ASSERT_EQ(parse("2800 0001 0000 0001 0001" + question_digits + "C00C 00FF 00FF 00000000 0000" + bare_tsig),
            Verdict::ok);
  EXPECT_EQ(query_.tsig_offset, packet_.size() - hex(bare_tsig).size());
}

}  // namespace
}  // namespace trihop::wire
