#pragma once

#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// Runs the command that the program's arguments name, and returns the exit status.
int run_command(const std::vector<std::string>& arguments);

/// Every command, in the order of the help.
std::vector<CommandSyntax> describe_commands();

// A command declares its parameters, parses its line, and does its work. It must change nothing before it parses, since
// describe_commands() runs it that far. To add one, declare it here and give it a row in the table in commands.cpp.

// In local/: commands that need no running node.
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

// In remote/: commands that call a running node.
Exit import_command(CommandLine& line);
Exit export_command(CommandLine& line);
Exit zone_list_command(CommandLine& line);
Exit zone_delete_command(CommandLine& line);
Exit zone_history_command(CommandLine& line);
Exit zone_diff_command(CommandLine& line);
Exit zone_rollback_command(CommandLine& line);
Exit zone_show_command(CommandLine& line);
Exit zone_set_command(CommandLine& line);
Exit zone_secondary_command(CommandLine& line);
Exit zone_promote_command(CommandLine& line);
Exit record_list_command(CommandLine& line);
Exit record_add_command(CommandLine& line);
Exit record_delete_command(CommandLine& line);
Exit key_add_command(CommandLine& line);
Exit key_import_command(CommandLine& line);
Exit key_list_command(CommandLine& line);
Exit key_show_command(CommandLine& line);
Exit key_delete_command(CommandLine& line);
Exit token_add_command(CommandLine& line);
Exit token_list_command(CommandLine& line);
Exit token_delete_command(CommandLine& line);
Exit status_command(CommandLine& line);
Exit trace_command(CommandLine& line);
Exit cache_flush_command(CommandLine& line);
Exit cache_stats_command(CommandLine& line);
Exit leave_command(CommandLine& line);
Exit remove_command(CommandLine& line);
Exit recover_command(CommandLine& line);
Exit rejoin_command(CommandLine& line);
Exit weight_command(CommandLine& line);
Exit backup_command(CommandLine& line);
Exit restore_command(CommandLine& line);

}  // namespace trihop::tools::cli
