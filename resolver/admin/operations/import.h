#pragma once

#include "resolver/admin/operations/operations.h"
#include "resolver/write/commit/import.h"

namespace trihop::resolver::admin {

/// What to do with a zone that the cluster has as a secondary, whose records only its primaries may change.
enum class Secondaries { refuse, pass_over };

/// The result of every operation that replaces zones.
dht::Result<Json> import_json(const dht::Result<ImportResult>& result, bool dry_run);

/// The work of import_zones.
Reply import_attached(Services& services, Request& request, Secondaries secondaries);

}  // namespace trihop::resolver::admin
