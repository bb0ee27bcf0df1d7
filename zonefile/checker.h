#pragma once

#include <string>

#include "zonefile/zone.h"

namespace trihop::zonefile {

/// Holds records that did not come from a file, such as those of a zone transfer, to the rules of Zone, with the
/// same repairs and warnings as a file gets. A transfer's closing SOA may be left in. `source` takes the place of the
/// file's name in diagnostics.
Report check_records(wire::Name origin, wire::RecordList records, const std::string& source);

}  // namespace trihop::zonefile
