#include "tests/zonefile/fixtures.h"

namespace trihop::zonefile {
namespace {

TEST(Syntax, TakesTtlAndClassInEitherOrderAndAnyCase) {
  EXPECT_THAT(body_of(read_body("a IN 1h TXT x\nb 60 in txt x\n3600 60 TXT x\nmx TXT x\n$ttl 0\nc TXT x")),
              ElementsAre("a.z. 3600 IN TXT \"x\"", "b.z. 60 IN TXT \"x\"", "3600.z. 60 IN TXT \"x\"",
                          "mx.z. 300 IN TXT \"x\"", "c.z. 0 IN TXT \"x\""));
}

TEST(Syntax, ABlankRepeatsTheOwnerAcrossCommentsAndOrigins) {
  EXPECT_THAT(body_of(read_body("a TXT 1\n  ; note\n\n$ORIGIN sub\n\tTXT ( 2 ; why\n \"3;\" )\n@ TXT 4")),
              ElementsAre("a.z. 300 IN TXT \"1\"", "a.z. 300 IN TXT \"2\" \"3;\"", "sub.z. 300 IN TXT \"4\""));
}

TEST(Syntax, WithoutDollarTtlTheLastStatedOrTheSoaMinimumApplies) {
  EXPECT_THAT(body_of(read_text("z. 9 SOA n. a. 1 2 3 4 5\n 8 NS n.\n TXT x")), ElementsAre("z. 8 IN TXT \"x\""));
  EXPECT_THAT(body_of(read_text("z. SOA n. a. 1 2 3 4 5\n 8 NS n.\n TXT x")), ElementsAre("z. 5 IN TXT \"x\""));
  EXPECT_THAT(read_text("z. NS n.\nz. SOA n. a. 1 2 3 4 5").to_text(), HasSubstr("input:1: the record has no TTL"));
}

TEST(Syntax, ReportsEveryFaultAtTheLineWhereItsRecordStarts) {
  const Report report = read_body(
      "a MX ( \n 70000 m )\nb..c A 192.0.2.1\n TXT skipped\nd TXT \"open\ne CNAME x.\ne TXT x\nf TXT ( open\n\n");
  EXPECT_FALSE(report.zone);
  std::vector<size_t> lines;
  for (const Diagnostic& fault : report.faults.kept()) {
    lines.push_back(fault.line);
  }
  EXPECT_THAT(lines, ElementsAre(4, 6, 8, 10, 11));
}

TEST(Syntax, NamesTheCauseOfAFault) {
  const std::pair<const char*, const char*> cases[] = {
      {"a TXT x )", "never opened"},
      {"a CH TXT x", "only IN"},
      {" www A 192.0.2.1", "remove the blank"},
      {"# a remark", "must start with ;"},
      {"a IN\u00a0A 192.0.2.1", "no-break space"},
      {"@ 0 WINS L2 C900 ( 192.0.2.1 )", "WINS is a provider's pseudo-record"},
      {"\x1b[0ma A \x1b[1m192.0.2.1", "colour codes"},
      {"$DATE 2020", "not one of the directives"},
      {"$TTL", "one time span"},
      {"$INCLUDE other", "not allowed"},
      {"$GENERATE 2-1 h$ TXT x", "not a range"},
      {"$GENERATE 1-2/0 h$ TXT x", "not a range"},
      {"$GENERATE 0-2000000000 h$ TXT x", "would make 2000000001 records"},
      {"$GENERATE 1-2 h${-2} TXT x", "below zero"},
      {"$GENERATE 1-2 h${0,2,q} TXT x", "with a base of"},
      {"$GENERATE 255-256 h$ A 192.0.2.$", "'192.0.2.256' is not"}};
  for (const auto& [line, cause] : cases) {
    EXPECT_THAT(read_body(line).faults.to_text(),
                ::testing::AllOf(::testing::StartsWith("input:4: "), HasSubstr(cause)))
        << line;
  }
}

TEST(Syntax, KeepsABoundedNumberOfFaults) {
  std::string lines;
  for (int count = 0; count < 250; ++count) {
    lines += "a A \x1b]2J\n";
  }
  const Report report = read_body(lines);
  EXPECT_EQ(report.faults.kept().size(), Diagnostics::max_kept);
  EXPECT_THAT(report.to_text(), ::testing::EndsWith("and 150 more\n"));
  EXPECT_THAT(report.to_text(), ::testing::Not(HasSubstr("\x1b")));
}

TEST(Syntax, RefusesAnEntryWithoutEnd) {
  EXPECT_THAT(read_body("a TXT ( " + std::string(size_t{5} << 20, 'x')).to_text(),
              HasSubstr("input:4: the record goes on"));
}

TEST(Generate, ExpandsCountersAndLeavesTheOwnerAlone) {
  EXPECT_THAT(
      body_of(read_body("$GENERATE 9-26/17 h${1,3}-${0,0,X} 7 MX \"$ ${0,3,n}.$$.${0,0,o}.\"\n TXT x")),
      ElementsAre("h010-9.z. 7 IN MX 9 9.0.\\$.11.", "h027-1A.z. 7 IN MX 26 a.1.\\$.32.", "z. 300 IN TXT \"x\""));
}

TEST(Generate, IsLimitedOverTheWholeZone) {
  const ReadOptions options{.max_generated_records = 10};
  EXPECT_TRUE(read_text(head + "$GENERATE 1-10 a$ TXT x", options).zone);
  EXPECT_FALSE(read_text(head + "$GENERATE 1-10 a$ TXT x\n$GENERATE 1-1 b$ TXT x", options).zone);
  EXPECT_THAT(read_text(head + "$GENERATE 1-10 a$ TXT ${0,255}", options).to_text(), HasSubstr("bytes in all"));
}

std::string origin_of(const std::string& start, const std::string& file_name, const ReadOptions& options = {}) {
  const Report report = read_text("$TTL 1\n" + start + " SOA ns admin 1 2 3 4 5\n@ NS ns.net.\n", options, file_name);
  return report.zone ? report.zone->origin.to_text() : report.faults.to_text();
}

TEST(Origin, ComesFromTheSoaBeforeTheFileName) {
  EXPECT_EQ(origin_of("example.com.", "other.org.zone"), "example.com.");
  EXPECT_EQ(origin_of("$ORIGIN example.com.\n@", "other.org.zone"), "example.com.");
  EXPECT_THAT(body_of(read_text("www 1 TXT x\n" + head, {}, "other.org.zone")), ElementsAre("www.z. 1 IN TXT \"x\""));
}

TEST(Origin, ComesFromTheFileName) {
  for (const char* path : {"a.b/example.com.zone", "db.example.com", "example.com", "example.com.txt", "example.com.db",
                           "example.com.DNS", "example.com.zone.signed"}) {
    EXPECT_EQ(origin_of("@", path), "example.com.") << path;
  }
  EXPECT_EQ(origin_of("@", "root.zone"), ".");
  for (const char* path : {"export.txt", "db.192.168.1", "/dev/stdin", "example.com (1).txt"}) {
    EXPECT_THAT(origin_of("@", path), HasSubstr(":2: neither the file nor its name")) << path;
  }
}

TEST(Origin, MayLackItsFinalDot) {
  const ReadOptions stated{.origin = wire::name("example.com")};
  for (const char* start : {"example.com", "$ORIGIN example.com\n@"}) {
    EXPECT_EQ(origin_of(start, "input"), "example.com.");
    EXPECT_EQ(origin_of(start, "input", stated), "example.com.");
  }
}

TEST(Origin, MustMatchTheSoaWhenStated) {
  EXPECT_THAT(origin_of("example.org.", "input", {.origin = wire::name("example.com")}),
              HasSubstr("input:2: the SOA record is for example.org., but the zone is example.com."));
}

}  // namespace
}  // namespace trihop::zonefile
