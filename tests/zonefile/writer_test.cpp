#include <cstdio>
#include <memory>

#include "tests/zonefile/fixtures.h"

namespace trihop::zonefile {
namespace {

const std::string every_type_path = "tests/zonefile/data/every-type.example.zone";

/// The zone as BIND reads and prints it; empty if it refuses.
std::string as_bind_reads(const std::string& path) {
  const std::string command = "named-compilezone -q -i none -k ignore -n ignore -o - every-type.example '" + path + "'";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> output(popen(command.c_str(), "r"), pclose);
  std::string text(size_t{1} << 16, '\0');
  text.resize(std::fread(text.data(), 1, text.size(), output.get()));
  return text;
}

TEST(Writer, EveryTypeReadsBackUnchanged) {
  const Report original = read_file(every_type_path);
  ASSERT_TRUE(original.zone) << original.to_text();
  EXPECT_EQ(wire::as_text(read_text(exported(original)).zone.value().records.bytes()),
            wire::as_text(original.zone->records.bytes()));
}

TEST(Writer, BindReadsOurExportAsItReadsTheOriginal) {
  if (std::system("command -v named-compilezone >/dev/null") != 0) {
    GTEST_SKIP() << "named-compilezone is not installed";
  }
  const testing::TempFolder folder;
  const std::string original = as_bind_reads(every_type_path);
  ASSERT_THAT(original, HasSubstr("NSEC3"));
  EXPECT_EQ(as_bind_reads(folder.write("export", exported(read_file(every_type_path)))), original);
  EXPECT_EQ(as_bind_reads(folder.write("export", exported(read_text(original)))), original);
}

TEST(Writer, PutsTheSoaFirstAndWritesInPiecesOfWholeLines) {
  const Report report = read_text("$GENERATE 1-5000 h$.z. 1 TXT x\n" + head);
  std::vector<std::string> pieces;
  write_zone(report.zone.value(), [&pieces](std::string_view piece) { pieces.emplace_back(piece); });
  ASSERT_GT(pieces.size(), 1);
  EXPECT_THAT(pieces[0], ::testing::StartsWith("z.\t300\tIN\tSOA\t"));
  EXPECT_THAT(pieces, ::testing::Each(::testing::EndsWith("\n")));
}

}  // namespace
}  // namespace trihop::zonefile
