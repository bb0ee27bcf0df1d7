#include "resolver/write/transfer/transfer_parser.h"

#include <gmock/gmock.h>

#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

/// In `stream` a digit is an SOA record with that serial, o is a record outside the zone, and x one inside.
std::string parsed(std::string_view stream, std::optional<uint32_t> own_serial, size_t byte_limit = 1000) {
  const wire::Name apex = wire::Name::from_text("test").value();
  TransferParser parser(apex, own_serial, byte_limit);
  for (const char letter : stream) {
    const std::string text = std::isdigit(letter) != 0 ? fmt::format("@ SOA a b {} 1 1 1 1", letter)
                                                       : fmt::format("{} TXT x", letter == 'o' ? "outside." : "x");
    if (const wire::Result<> added = parser.add(wire::parse_record(text, apex).value()); !added) {
      return added.error();
    }
  }
  const Transferred transferred = parser.take();
  std::string summary = fmt::format("{} {}", parser.is_complete() ? "complete" : "open", transferred.records.size());
  for (const RecordChanges& step : transferred.steps) {
    summary += fmt::format(" -{}+{}", step.removed.size(), step.added.size());
  }
  return summary;
}

TEST(TransferParser, TellsWholeZonesFromSteps) {
  EXPECT_EQ(parsed("3xox3", std::nullopt), "complete 3");
  EXPECT_EQ(parsed("3xx3", 1), "complete 3");
  EXPECT_EQ(parsed("31x223xx3", 1), "complete 0 -2+1 -1+3");
  EXPECT_EQ(parsed("31x3x", 1), "open 0 -2+2");
  EXPECT_EQ(parsed("3", 1), "open 1");
  EXPECT_EQ(parsed("3", 3), "complete 0");
}

TEST(TransferParser, RefusesWhatIsOutOfOrderOrTooLarge) {
  using ::testing::HasSubstr;
  EXPECT_THAT(parsed("x3", std::nullopt), HasSubstr("did not begin with the SOA"));
  EXPECT_THAT(parsed("3x4", std::nullopt), HasSubstr("out of turn"));
  EXPECT_THAT(parsed("32", 1), HasSubstr("out of turn"));
  EXPECT_THAT(parsed("31x2x3", 1), HasSubstr("out of turn"));
  EXPECT_THAT(parsed("3x3x", std::nullopt), HasSubstr("after the closing"));
  EXPECT_THAT(parsed("3xxxxxx3", std::nullopt, 100), HasSubstr("more than one zone may hold"));
}

}  // namespace
}  // namespace trihop::resolver
