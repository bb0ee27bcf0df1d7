#pragma once

#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// Declares --data, and gives `folder` its default: $TRIHOP_DATA, or else the user's state folder.
void declare_data_option(CommandLine& line, std::string& folder);

}  // namespace trihop::tools::cli
