#include "wire/rdata.h"

#include <gmock/gmock.h>

#include "tests/wire/literals.h"
#include "wire/record_list.h"
#include "wire/soa.h"

namespace trihop::wire {
namespace {

bool same_data(RrType type, std::string_view left, std::string_view right) {
  const Bytes left_data = parse_rdata(type, left).value();
  const Bytes right_data = parse_rdata(type, right).value();
  const bool equal = rdata_equal(type, left_data, right_data);
  EXPECT_EQ(equal, canonical_rdata(type, left_data) == canonical_rdata(type, right_data));
  return equal;
}

TEST(Rdata, IgnoresCaseOnlyInNames) {
  EXPECT_TRUE(same_data(RrType::mx, "1 Host.", "1 host."));
  EXPECT_TRUE(same_data(RrType::soa, "A. B. 1 2 3 4 5", "a. b. 1 2 3 4 5"));
  EXPECT_TRUE(same_data(RrType::srv, "1 2 3 Host.", "1 2 3 host."));
  EXPECT_FALSE(same_data(RrType::mx, "65 host.", "97 host."));
  EXPECT_FALSE(same_data(RrType::txt, "Text", "text"));
  EXPECT_FALSE(same_data(RrType::naptr, "1 1 U s r .", "1 1 u s r ."));
  EXPECT_FALSE(same_data(RrType::nsec, "Next. A", "next. A"));
}

TEST(Rdata, SortsByCanonicalForm) {
  EXPECT_TRUE(std::is_lt(compare_rdata(RrType::ns, name("a").wire(), name("B").wire())));
  EXPECT_TRUE(std::is_lt(compare_rdata(RrType::null, hex("01"), hex("0100"))));
}

TEST(Rdata, RefusesMalformedData) {
  const std::pair<RrType, const char*> cases[] = {{RrType::a, "010203"},
                                                  {RrType::a, "0102030405"},
                                                  {RrType::ns, "C00C"},
                                                  {RrType::mx, "0001"},
                                                  {RrType::txt, ""},
                                                  {RrType::txt, "0261"},
                                                  {RrType::caa, "00 00"},
                                                  {RrType::ds, "0001 08 02 AABB"},
                                                  {RrType::nsec, "00 0000"},
                                                  {RrType::nsec, "00 000100"},
                                                  {RrType::nsec, "00 010140 000140"},
                                                  {RrType::https, "0001 00 0003 0001 01"},
                                                  {RrType::apl, "0001 21 00"},
                                                  {RrType::opt, ""},
                                                  {RrType::any, ""}};
  for (const auto& [type, digits] : cases) {
    EXPECT_FALSE(check_rdata(type, hex(digits))) << to_text(type) << " " << digits;
  }
  EXPECT_TRUE(check_rdata(RrType{65280}, {}));
}

TEST(Rdata, FindsTheTarget) {
  EXPECT_EQ(rdata_target(RrType::srv, record("a SRV 1 2 3 host.").rdata), name("host").view());
  EXPECT_FALSE(rdata_target(RrType::a, hex("00000000")));
  EXPECT_FALSE(rdata_target(RrType::mx, hex("00")));
}

TEST(Soa, ReadsAndWritesItsFields) {
  const Record apex = record(". SOA ns. admin. 1 2 3 4 5");
  Soa soa = Soa::parse(apex.rdata).value();
  EXPECT_EQ(soa.minimum, 5);
  soa.serial = 9;
  EXPECT_EQ(rdata_text(RrType::soa, soa.to_rdata()), "ns. admin. 9 2 3 4 5");
  EXPECT_FALSE(Soa::parse(ByteView(apex.rdata).first(apex.rdata.size() - 1)));
}

TEST(Soa, SerialsWrapAround) {
  EXPECT_TRUE(serial_is_newer(1, UINT32_MAX));
  EXPECT_FALSE(serial_is_newer(7, 7));
  EXPECT_FALSE(serial_is_newer(0x80000000, 0));
  EXPECT_FALSE(serial_is_newer(0, 0x80000000));
  EXPECT_EQ(next_serial(UINT32_MAX), 1);
}

std::vector<Record> unpacked(const RecordList& list) {
  std::vector<Record> records;
  std::transform(list.begin(), list.end(), std::back_inserter(records), to_record);
  return records;
}

TEST(RecordList, CrossesAsBytesAndLosesRecordsInPlace) {
  const std::vector<Record> records = {record("a 1 A 192.0.2.1"), record(". 2 NULL \\# 0"), record("c 3 MX 1 m"),
                                       record("d 4 TXT x")};
  RecordList list;
  std::vector<size_t> offsets;
  for (const Record& added : records) {
    offsets.push_back(list.bytes().size());
    list.append(added);
  }
  EXPECT_EQ(unpacked(RecordList::from_bytes(to_bytes(list.bytes())).value()), records);
  list.remove(std::vector{offsets[0], offsets[2]});
  EXPECT_THAT(unpacked(list), testing::ElementsAre(records[1], records[3]));
  EXPECT_EQ(list.size(), 2);
}

TEST(RecordList, RefusesDamagedBytes) {
  RecordList list;
  list.append(record("a MX 1 m"));
  for (size_t size = 1; size < list.bytes().size(); ++size) {
    EXPECT_FALSE(RecordList::from_bytes(to_bytes(list.bytes().first(size)))) << size;
  }
  EXPECT_FALSE(RecordList::from_bytes(hex("00 0000 000A 00000000")));
  Bytes unterminated_name = to_bytes(list.bytes());
  unterminated_name.back() = 1;
  EXPECT_FALSE(RecordList::from_bytes(unterminated_name));
}

}  // namespace
}  // namespace trihop::wire
