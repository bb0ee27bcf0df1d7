#include "resolver/query/recursion/forward/relevance.h"

#include <gmock/gmock.h>

#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

using Lines = std::vector<std::string>;

struct RelevanceCase {
  std::string name;
  Lines answers;
  Lines authority;

  /// The owner, TTL and type of each record that is kept.
  std::string kept;
  uint32_t lifetime = 0;
  bool dnssec_ok = false;
};

std::vector<wire::Record> parse_lines(const Lines& lines) {
  std::vector<wire::Record> records;
  records.reserve(lines.size());
  for (const std::string& line : lines) {
    records.push_back(wire::parse_record(line).value());
  }
  return records;
}

wire::Result<wire::Message> relevant_part(const RelevanceCase& given) {
  const OutsideQuestion question{wire::Name::from_text("w.a").value(), wire::RrType::a, given.dnssec_ok};
  wire::Message response = wire::Message::query(question.name, question.type).response();
  response.answers = parse_lines(given.answers);
  response.authority = parse_lines(given.authority);
  response.additional = parse_lines({"extra. 5 A 192.0.2.66"});
  return keep_relevant(response, question, [](wire::NameView name) { return name.first_label() != "foreign"; });
}

TEST(Relevance, OnlyWhatAnswersTheQuestionIsKept) {
  const std::string signed_by = " 13 2 60 20300101000000 20200101000000 1 a. AAAA";
  const std::vector<RelevanceCase> cases{
      {"bystanders", {"x.a. 5 A 192.0.2.1", "w.a. 60 A 192.0.2.1", "w.a. 5 TXT x"}, {"a. 5 NS n.a."}, "w.a. 60 A;", 60},
      {"a chain out of order", {"b. 30 A 192.0.2.1", "w.a. 60 CNAME b."}, {}, "w.a. 60 CNAME;b. 30 A;", 30},
      {"a DNAME",
       {"a. 9 DNAME b.", "w.a. 9 CNAME w.b.", "w.b. 9 A 192.0.2.1"},
       {},
       "a. 9 DNAME;w.a. 9 CNAME;w.b. 9 A;",
       9},
      {"a DNAME that redirects nothing", {"a. 9 DNAME b.", "w.a. 60 A 192.0.2.1"}, {}, "w.a. 60 A;", 60},
      {"out of bailiwick", {"w.a. 60 CNAME foreign.", "foreign. 5 A 192.0.2.1"}, {}, "w.a. 60 CNAME;", 60},
      {"a denial", {}, {"a. 900 SOA n. m. 1 2 3 4 50", "a. 5 NS n.a."}, "a. 50 SOA;", 50},
      {"another zone's SOA", {}, {"b. 900 SOA n. m. 1 2 3 4 50"}, "", 0},
      {"a huge TTL", {"w.a. 999999 A 192.0.2.1"}, {}, "w.a. 86400 A;", 86400},
      {"a wildcard's proof",
       {"w.a. 60 A 192.0.2.1", "w.a. 60 RRSIG A" + signed_by, "w.a. 60 RRSIG MX" + signed_by},
       {"v.a. 40 NSEC x.a. A", "v.a. 40 RRSIG NSEC" + signed_by, "a. 40 RRSIG NS" + signed_by},
       "w.a. 60 A;w.a. 60 RRSIG;v.a. 40 NSEC;v.a. 40 RRSIG;",
       40,
       true}};
  for (const RelevanceCase& given : cases) {
    const wire::Message relevant = relevant_part(given).value();
    std::string kept;
    for (const auto& section : {relevant.answers, relevant.authority, relevant.additional}) {
      for (const wire::Record& record : section) {
        kept += fmt::format("{} {} {};", record.owner, record.ttl, record.type);
      }
    }
    EXPECT_EQ(kept, given.kept) << given.name;
    EXPECT_EQ(cache_lifetime(relevant), given.lifetime) << given.name;
  }
}

TEST(Relevance, AReferralOrALoopIsNoAnswer) {
  EXPECT_THAT(relevant_part({.authority = {"a. NS n.a."}}).error(), ::testing::HasSubstr("referral"));
  EXPECT_THAT(relevant_part({.answers = {"w.a. CNAME b.", "b. CNAME w.a."}}).error(), ::testing::HasSubstr("loop"));
}

}  // namespace
}  // namespace trihop::resolver
