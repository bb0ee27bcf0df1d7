#pragma once

#include "resolver/write/commit/file_memory.h"
#include "resolver/write/commit/import.h"

namespace trihop::resolver {

/// Identifies the records of a `--zone` file, in the catalog and in a node's memory.
dht::Digest fingerprint_of(const ZoneRoot& root);

/// Whether a `--zone` file with these records is to be imported. `remembered` and `zone` are null if there is none.
FileVerdict judge_file(const ZoneRoot& file, const RememberedFile* remembered, const ZoneEntry* zone);

}  // namespace trihop::resolver
