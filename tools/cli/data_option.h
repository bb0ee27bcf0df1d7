#pragma once

#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// Declares --data, and gives `folder` its default: $TRIHOP_DATA, or else the user's state folder.
void declare_data_option(CommandLine& line, std::string& folder);

/// The same for a command that calls a node, which falls back on the system service if the user has no node running.
void declare_running_node_option(CommandLine& line, std::string& folder);

/// Fails if root is about to run a node by hand in the folder of the system service.
dht::Result<> refuse_root_in_service_folder(const std::string& folder);

}  // namespace trihop::tools::cli
