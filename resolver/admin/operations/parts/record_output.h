#pragma once

#include "resolver/admin/declaration/operation.h"
#include "resolver/node/node.h"

namespace trihop::resolver::admin {

enum class RecordFormat { master_file, json };

/// Streams every record of one version to the caller, the SOA first, and keeps the version from being collected
/// meanwhile. In JSON, the records are objects with commas between.
dht::Task<dht::Result<>> output_records(Node& node, Caller& caller, ZoneVersion zone, RecordFormat format);

/// Fails if the caller has gone.
dht::Task<dht::Result<>> output_text(Caller& caller, std::string text);

/// Calls the operation, and prints its output in place of its result.
dht::Result<> print_output_of(Operation& operation, Terminal& terminal);

}  // namespace trihop::resolver::admin
