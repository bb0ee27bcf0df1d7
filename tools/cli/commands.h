#pragma once

#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// Runs the command that the program's arguments name, and returns the exit status.
int run_command(const std::vector<std::string>& arguments);

/// Every command, in the order of the help.
std::vector<CommandSyntax> describe_commands();

// The commands that call a running node come from resolver/admin/operations. Each of the others declares its
// parameters, parses its line, and does its work. It must change nothing before it parses, since describe_commands()
// runs it that far. To add one, declare it here and give it a row in the table in commands.cpp.

// In local/.
Exit serve_command(CommandLine& line);
Exit demo_command(CommandLine& line);
Exit secret_command(CommandLine& line);
Exit check_command(CommandLine& line);
Exit sim_lookups_command(CommandLine& line);
Exit sim_faults_command(CommandLine& line);
Exit sim_paper_command(CommandLine& line);

// In manual/: commands that describe the others.
Exit manual_command(CommandLine& line);
Exit completion_command(CommandLine& line);

}  // namespace trihop::tools::cli
