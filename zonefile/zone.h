#pragma once

#include <optional>

#include "wire/record_list.h"
#include "wire/soa.h"
#include "zonefile/diagnostics.h"

namespace trihop::zonefile {

/// A zone that is fit to serve. Its records pass wire::check_rdata and lie at or below the origin, with no
/// duplicates, one TTL for each RRset, exactly one SOA, NS records at the apex, and nothing beside a CNAME. They
/// keep their source's order and letter case, so the records of one name need not be adjacent.
struct Zone {
  wire::Name origin;
  wire::RecordList records;

  /// Searches from the front, where the SOA nearly always is.
  wire::RecordView soa_record() const;
  wire::Soa soa() const { return *wire::Soa::parse(soa_record().rdata); }
};

/// What came of reading or checking a zone.
struct Report {
  /// Present exactly when there are no faults.
  std::optional<Zone> zone;
  Diagnostics faults;
  /// What is legal but probably wrong, and what was left out or adjusted.
  Diagnostics warnings;

  /// The warnings, then the faults, a line each.
  std::string to_text() const { return warnings.to_text("warning: ") + faults.to_text(); }
};

}  // namespace trihop::zonefile
