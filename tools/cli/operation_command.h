#pragma once

#include "resolver/admin/declaration/operation_list.h"
#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// Runs the command that an operation has declared, at the node that --data names.
Exit run_operation(resolver::admin::OperationMaker make, CommandLine& line);

}  // namespace trihop::tools::cli
