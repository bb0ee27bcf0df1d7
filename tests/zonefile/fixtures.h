#pragma once

#include <gmock/gmock.h>

#include "tests/support/temp_folder.h"
#include "tests/wire/literals.h"
#include "zonefile/reader.h"
#include "zonefile/writer.h"

namespace trihop::zonefile {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Three lines that make a valid zone.
inline const std::string head = "$TTL 300\nz. SOA ns.net. admin 1 2 3 4 5\n@ NS ns.net.\n";

/// The records other than the SOA and the apex's NS; or else the faults.
inline std::vector<std::string> body_of(const Report& report) {
  if (!report.zone) {
    return {report.faults.to_text()};
  }
  std::vector<std::string> lines;
  for (const wire::RecordView record : report.zone->records) {
    if (record.type != wire::RrType::soa && (record.type != wire::RrType::ns || record.owner != report.zone->origin)) {
      lines.push_back(to_text(record));
    }
  }
  return lines;
}

inline Report read_body(const std::string& body) {
  return read_text(head + body);
}

inline std::string exported(const Report& report) {
  std::string text = report.faults.to_text();
  if (report.zone) {
    write_zone(*report.zone, [&text](std::string_view piece) { text += piece; });
  }
  return text;
}

}  // namespace trihop::zonefile
