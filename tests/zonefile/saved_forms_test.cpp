#include "tests/zonefile/fixtures.h"

namespace trihop::zonefile {
namespace {

std::string with_line_ends(const std::string& text, std::string_view line_end) {
  std::string changed;
  for (const char character : text) {
    changed += character == '\n' ? line_end : std::string_view(&character, 1);
  }
  return changed;
}

/// Latin-1 as UTF-16 or UTF-32.
std::string widened(const std::string& text, size_t width, bool big_endian) {
  std::string wide(text.size() * width, '\0');
  for (size_t index = 0; index < text.size(); ++index) {
    wide[index * width + (big_endian ? width - 1 : 0)] = text[index];
  }
  return wide;
}

TEST(SavedForms, LineEndsAndEncodingsChangeNothing) {
  const std::string utf8 = head + "a TXT \"caf\u00e9\" ; \xe9\n";
  const std::string latin1 = head + "a TXT \"caf\xe9\"\n";
  const std::string forms[] = {with_line_ends(utf8, "\r\n") + "\x1a",
                               with_line_ends(utf8, "\r"),
                               "\xef\xbb\xbf" + utf8 + "\xef\xbb\xbf; a second file",
                               "\xff\xfe" + widened(latin1, 2, false),
                               "\xfe\xff" + widened(latin1, 2, true),
                               widened(latin1, 2, false),
                               widened(latin1, 2, true),
                               std::string("\xff\xfe\0\0", 4) + widened(latin1, 4, false)};
  for (const std::string& form : forms) {
    const Report report = read_text(form);
    EXPECT_THAT(body_of(report), ElementsAre("a.z. 300 IN TXT \"caf\\195\\169\"")) << &form - forms;
    EXPECT_EQ(report.to_text(), "");
  }
}

TEST(SavedForms, WhatIsNotTextIsNamed) {
  EXPECT_THAT(read_text("\x1f\x8b\x08").to_text(), HasSubstr("compressed"));
  EXPECT_THAT(read_text(std::string(64, '\0')).to_text(), HasSubstr("not text"));
  EXPECT_THAT(read_text(widened(head, 2, false) + "x").to_text(), HasSubstr("line 4 is not valid UTF-16LE"));
  EXPECT_THAT(read_text("").to_text(), HasSubstr("no SOA"));
}

TEST(SavedForms, ASignedTransferAsDigPrintsIt) {
  const Report report = read_text(R"(
; <<>> DiG 9.18 <<>> z. axfr
z.    60 IN SOA n. a. 1 2 3 4 5
z.    60 IN NS  n.
key.  0 ANY TSIG hmac-sha256. 1700000000 300 3 AQID 7 NOERROR 0
a.z.  60 IN A   192.0.2.1
z.    60 IN SOA n. a. 1 2 3 4 5
;; XFR size: 4 records (messages 2, bytes 300)
)");
  EXPECT_EQ(exported(report), "z.\t60\tIN\tSOA\tn. a. 1 2 3 4 5\nz.\t60\tIN\tNS\tn.\na.z.\t60\tIN\tA\t192.0.2.1\n");
  EXPECT_EQ(report.to_text(), "");
}

TEST(SavedForms, ACloudflareExport) {
  const Report report = read_text(R"(;; SOA Record
example.com 3600 IN SOA ann.ns.cloudflare.com. dns.cloudflare.com. 1 10000 2400 604800 3600
example.com. 86400 IN NS ann.ns.cloudflare.com.
a.example.com. 1 IN A 192.0.2.1 ; cf_tags=cf-proxied:true
b.example.com. 1 IN A 192.0.2.2
)");
  EXPECT_THAT(body_of(report), ElementsAre("a.example.com. 1 IN A 192.0.2.1", "b.example.com. 1 IN A 192.0.2.2"));
  EXPECT_EQ(report.warnings.count(), 2);
  EXPECT_THAT(report.to_text(), HasSubstr("input:4: warning: a TTL of 1"));
}

TEST(SavedForms, WindowsAgeingStampsAreSkipped) {
  EXPECT_THAT(body_of(read_body("pc [AGE:3700000] 1200 A 192.0.2.1\n [AGE:1] A 192.0.2.1")),
              ElementsAre("pc.z. 1200 IN A 192.0.2.1"));
}

TEST(SavedForms, UnicodeNamesAreConvertedButEscapedBytesAreNot) {
  const Report report = read_body("b\u00fccher CNAME b\u00fccher.example.\nb\\195\\188ro TXT x");
  EXPECT_THAT(body_of(report),
              ElementsAre("xn--bcher-kva.z. 300 IN CNAME xn--bcher-kva.example.", "b\\195\\188ro.z. 300 IN TXT \"x\""));
  EXPECT_THAT(report.to_text(), HasSubstr("input:4: warning: a Unicode name is stored as 'xn--bcher-kva'"));
}

class FileTest : public ::testing::Test {
 protected:
  testing::TempFolder folder_;
};

TEST_F(FileTest, AnIncludeHasItsOwnOriginAndIsFoundBesideItsParent) {
  std::filesystem::create_directory(folder_ / "parts");
  folder_.write("parts/one", "@ TXT 1\n$ORIGIN deeper\n$INCLUDE two\n");
  folder_.write("parts/two", "$TTL 7\nb TXT 2\n");
  EXPECT_THAT(body_of(read_file(folder_.write("main", head + "a TXT 0\n$INCLUDE \"parts/one\" lab\n SPF 3\nc TXT 4"))),
              ElementsAre("a.z. 300 IN TXT \"0\"", "lab.z. 300 IN TXT \"1\"", "b.deeper.lab.z. 7 IN TXT \"2\"",
                          "a.z. 7 IN SPF \"3\"", "c.z. 7 IN TXT \"4\""));
}

TEST_F(FileTest, AnIncludedSoaNamesTheZone) {
  folder_.write("start", head);
  EXPECT_THAT(body_of(read_file(folder_.write("main", "$INCLUDE start\na TXT x"))),
              ElementsAre("a.z. 300 IN TXT \"x\""));
}

TEST_F(FileTest, FaultsNameTheFileThatHoldsThem) {
  folder_.write("part", "\na TXT x\nb A bad\n$INCLUDE main\n");
  const std::string text =
      read_file(folder_.write("main", head + "a CNAME x.\n$INCLUDE part\n$INCLUDE none\n$INCLUDE .\n"))
          .faults.to_text();
  EXPECT_THAT(text, HasSubstr("/part:2: a.z. has both CNAME and TXT"));
  EXPECT_THAT(text, HasSubstr("/part:3: A record"));
  EXPECT_THAT(text, HasSubstr("/part:4: $INCLUDE 'main': the file includes itself"));
  EXPECT_THAT(text, HasSubstr("/main:6: $INCLUDE 'none': cannot read the file: No such file"));
  EXPECT_THAT(text, HasSubstr("/main:7: $INCLUDE '.': it is not a regular file"));
  EXPECT_THAT(read_file(folder_.path()).to_text(), HasSubstr("Is a directory"));
}

TEST_F(FileTest, IncludesCanBeForbiddenAndAreLimitedInDepth) {
  for (int level = 0; level < 40; ++level) {
    folder_.write(std::to_string(level), fmt::format("$INCLUDE {}\n", level + 1));
  }
  const std::string path = folder_.write("main", head + "$INCLUDE 0");
  EXPECT_THAT(read_file(path).to_text(), HasSubstr("nested 32 deep"));
  EXPECT_THAT(read_file(path, {.allow_include = false}).to_text(), HasSubstr("main:4: $INCLUDE is not allowed"));
}

TEST_F(FileTest, ALargeFileIsReadInPiecesWithProgress) {
  constexpr size_t count = 40'000;
  std::string text = head;
  for (size_t index = 0; index < count; ++index) {
    text += fmt::format("h{} TXT ( \"{}\" ; remark\r\n end )\r\n", index, std::string(index % 200, 'x'));
  }
  std::vector<Progress> reports;
  const Report report =
      read_file(folder_.write("big", text), {.on_progress = [&](const Progress& now) { reports.push_back(now); }});
  ASSERT_TRUE(report.zone) << report.to_text();
  EXPECT_EQ(report.zone->records.size(), count + 2);
  ASSERT_EQ(reports.size(), 1);
  EXPECT_EQ(reports[0].total_bytes, text.size());
  EXPECT_EQ(read_file(folder_.write("big", text + "a A bad")).faults.kept().at(0).line, 2 * count + 4);

  const Report changed =
      read_file(folder_.write("big", text), {.on_progress = [&](const Progress&) { folder_.write("big", head); }});
  EXPECT_THAT(changed.to_text(), HasSubstr("changed while it was being read"));
}

}  // namespace
}  // namespace trihop::zonefile
