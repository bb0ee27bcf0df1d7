#include "tests/zonefile/fixtures.h"
#include "zonefile/checker.h"

namespace trihop::zonefile {
namespace {

TEST(Rules, DropsDuplicatesAndOutsiders) {
  const Report report = read_body("a MX 1 Host.\nother. TXT x\nA MX 1 host.\na TXT X\na TXT x\na TXT x");
  EXPECT_THAT(body_of(report), ElementsAre("a.z. 300 IN MX 1 Host.", "a.z. 300 IN TXT \"X\"", "a.z. 300 IN TXT \"x\""));
  EXPECT_EQ(report.to_text(), "input:5: warning: other. is outside the zone z., and is left out\n");
}

TEST(Rules, AnRrsetTakesTheFirstTtlOfItsLastRun) {
  EXPECT_THAT(body_of(read_body("a 1 TXT 1\nb 9 TXT 1\na 2 TXT 2\na 3 TXT 3")),
              ElementsAre("a.z. 2 IN TXT \"1\"", "b.z. 9 IN TXT \"1\"", "a.z. 2 IN TXT \"2\"", "a.z. 2 IN TXT \"3\""));
}

TEST(Rules, SignaturesKeepTheTtlOfWhatTheyCoverAndMayAccompanyACname) {
  EXPECT_EQ(
      read_body("a 1 CNAME x.\n 1 RRSIG CNAME 8 2 1 0 0 1 z. AQID\n 2 NSEC z. CNAME\n 2 RRSIG NSEC 8 2 2 0 0 1 z. AQID")
          .to_text(),
      "");
}

TEST(Rules, RefusesWhatCannotBeServed) {
  const std::pair<const char*, const char*> cases[] = {
      {"@ CNAME x.", "input:4: the zone's own name z. cannot have a CNAME"},
      {"a CNAME x.\nb TXT x\nA TXT x", "input:6: a.z. has both CNAME and TXT"},
      {"a CNAME x.\na CNAME y.", "input:5: a.z. has 2 different CNAME"},
      {"a DNAME x.\na DNAME y.", "input:5: a.z. has 2 different DNAME"},
      {"@ SOA ns.net. admin 2 2 3 4 5", "input:4: z. has 2 different SOA"},
      {"a SOA ns.net. admin 1 2 3 4 5", "input:4: the SOA record is for a.z."},
      {"@ DS 1 8 200 00", "input:4: the DS record of z. belongs in the parent"}};
  for (const auto& [body, fault] : cases) {
    EXPECT_THAT(read_body(body).faults.to_text(), HasSubstr(fault));
  }
  EXPECT_THAT(read_text("z. 1 SOA n. a. 1 2 3 4 5").faults.to_text(), HasSubstr("input:1: z. has no NS"));
  EXPECT_THAT(read_text("z. 1 NS n.", {.origin = wire::name("z")}).faults.to_text(), HasSubstr("no SOA"));
}

TEST(Advice, WarnsOfWhatIsProbablyWrong) {
  const std::pair<const char*, const char*> cases[] = {
      {"child NS ns.child", "missing glue: child.z."},
      {"@ NS ns", "missing glue: the name server ns.z."},
      {"www.z A 192.0.2.1", "www.z.z. has the origin twice; is the final dot of www.z. missing?"},
      {"@ MX 1 mail.z", "mail.z.z. has the origin twice"},
      {"www CNAME host.example.net", "host.example.net.z. has no records"},
      {"@ MX 1 mail\nmail CNAME x.", "is a CNAME"},
      {"@ MX 1 mail\nmail TXT x", "has no A or AAAA"},
      {"a.child TXT x\nchild NS x.", "hidden by the delegation of child.z."},
      {"child TXT x\nchild NS x.", "hidden by that name's delegation"},
      {"a A 192.0.2.1\n@ DNAME x.", "hidden by the DNAME of z."},
      {"child DS 1 8 200 00", "no NS record delegates it"},
      {"* NS x.", "wildcard NS"},
      {"@ 7 NS other.", "must share one TTL, so 7 becomes 300"},
      {"a 2147483648 TXT x", "counts as 0"},
      {"$GENERATE 1-300 a TXT ${0,255}", "may not fit in any answer"},
      {"IN TXT x", "IN is read as the owner"},
      {"#old TXT x", "a comment starts with ;"},
      {"\\052 TXT x", "Route 53's wildcard"},
      {"a TXT \u201cx\u201d", "typographic quote"},
      {"a TXT \"caf\xe9\"", "not UTF-8"}};
  for (const auto& [body, warning] : cases) {
    const Report report = read_body(body);
    EXPECT_TRUE(report.zone) << body;
    EXPECT_EQ(report.warnings.count(), 1) << report.to_text();
    EXPECT_THAT(report.to_text(), ::testing::AllOf(::testing::StartsWith("input:4: warning: "), HasSubstr(warning)));
  }
}

TEST(Advice, IsSilentOnASoundZone) {
  EXPECT_EQ(read_body(R"(
child    NS    ns.child
ns.child AAAA  2001:db8::1
sibling  NS    ns.child
a        CNAME deep.below.child
b        CNAME child
c        MX    1 any.wild
*.wild   A     192.0.2.1
d        MX    0 .
)")
                .to_text(),
            "");
}

TEST(CheckRecords, HoldsATransferToTheSameRules) {
  wire::RecordList records;
  for (const char* text : {"z. SOA n. a. 7 2 3 4 5", "z. NS n.", "other. TXT x", "z. SOA n. a. 7 2 3 4 5"}) {
    records.append(wire::record(text));
  }
  const Report report = check_records(wire::name("z"), records, "primary");
  EXPECT_EQ(report.zone.value().records.size(), 2);
  EXPECT_EQ(report.zone->soa().serial, 7);
  EXPECT_THAT(report.to_text(), HasSubstr("primary: warning: other. is outside"));

  records.append(wire::Record{wire::name("a.z"), wire::RrType::mx});
  EXPECT_EQ(check_records(wire::name("z"), records, "primary").faults.to_text(),
            "primary: a.z.: the data is not valid for type MX\n");
}

}  // namespace
}  // namespace trihop::zonefile
