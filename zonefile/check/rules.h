#pragma once

#include "zonefile/draft.h"

namespace trihop::zonefile {

/// Makes the draft keep the promises of Zone, or notes its faults. It drops duplicates and records outside the zone,
/// and evens out TTLs, after which the draft's record numbers no longer hold.
void enforce_rules(Draft& draft, wire::NameView apex);

void note_missing_soa(Draft& draft);

}  // namespace trihop::zonefile
