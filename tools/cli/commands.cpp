#include "tools/cli/commands.h"

#include <algorithm>
#include <cstdio>

#include "dht/io/descriptor.h"
#include "tools/cli/syntax/suggestion.h"

namespace trihop::tools::cli {
namespace {

struct Command {
  /// The heading that the help lists it under.
  std::string_view topic;
  /// One word, or two.
  std::string_view name;
  std::string_view summary;
  Exit (*run)(CommandLine&);
};

constexpr Command all_commands[] = {
    {"Running", "serve", "Run a node.", serve_command},
    {"Running", "demo", "Run a cluster on this machine, with an example zone.", demo_command},
    {"Running", "secret", "Write a new cluster secret.", secret_command},

    {"Zones", "check", "Read a master file as `import` does, and report its faults.", check_command},
    {"Zones", "import", "Replace zones with the content of master files.", import_command},
    {"Zones", "export", "Print a zone as a master file.", export_command},
    {"Zones", "zone list", "List the zones.", zone_list_command},
    {"Zones", "zone delete", "Delete a zone, with its history.", zone_delete_command},
    {"Zones", "zone history", "List the versions of a zone that are kept.", zone_history_command},
    {"Zones", "zone diff", "Show how two versions of a zone differ.", zone_diff_command},
    {"Zones", "zone rollback", "Bring back an earlier version of a zone, under a higher serial.",
     zone_rollback_command},

    {"Updates and transfers", "record list", "List or search a zone's records.", record_list_command},
    {"Updates and transfers", "record add", "Add a record to a zone.", record_add_command},
    {"Updates and transfers", "record delete", "Delete a record, an RRset or a name from a zone.",
     record_delete_command},
    {"Updates and transfers", "key add", "Make a TSIG key.", key_add_command},
    {"Updates and transfers", "key import", "Take the TSIG keys in a BIND key file.", key_import_command},
    {"Updates and transfers", "key list", "List the keys, and the zones that use them.", key_list_command},
    {"Updates and transfers", "key show", "Print a key, with its secret.", key_show_command},
    {"Updates and transfers", "key delete", "Delete a key, and every right that it has.", key_delete_command},
    {"Updates and transfers", "zone set", "Allow or refuse updates and transfers of a zone.", zone_set_command},
    {"Updates and transfers", "zone show", "Show a zone's access rules, and its primaries.", zone_show_command},
    {"Updates and transfers", "zone secondary", "Make a zone follow an outside primary.", zone_secondary_command},
    {"Updates and transfers", "zone promote", "Stop a zone following its primary.", zone_promote_command},

    {"Cluster", "status", "Show the state of a node and its cluster.", status_command},
    {"Cluster", "trace", "Show the route to the nodes that hold a name.", trace_command},
    {"Cluster", "weight", "Change a running node's share of the data, or forecast what that would move.",
     weight_command},
    {"Cluster", "leave", "Hand over a node's data and duties, then stop it.", leave_command},
    {"Cluster", "remove", "Forget a node that is dead.", remove_command},
    {"Cluster", "recover", "Restart writes after most keepers are lost for good.", recover_command},
    {"Cluster", "rejoin", "Take back a node that was removed, or left out by a recovery.", rejoin_command},
    {"Cluster", "backup", "Write every zone, key, token and access rule to one file.", backup_command},
    {"Cluster", "restore", "Load a backup into this or any other cluster.", restore_command},

    {"HTTP API", "token add", "Make a token for the API and the dashboard.", token_add_command},
    {"HTTP API", "token list", "List the tokens, and their rights.", token_list_command},
    {"HTTP API", "token delete", "Delete a token.", token_delete_command},

    {"Cache", "cache flush", "Drop cached answers on every node.", cache_flush_command},
    {"Cache", "cache stats", "Show a node's counters for caching, forwarding and hot spots.", cache_stats_command},

    {"Simulation", "sim lookups", "Measure an overlay's lookups in a simulated network.", sim_lookups_command},
    {"Simulation", "sim faults", "Run whole clusters under random faults, and check them.", sim_faults_command},
    {"Simulation", "sim paper", "Repeat an experiment from an overlay's paper.", sim_paper_command},

    {"Help", "manual", "Print the man page.", manual_command},
    {"Help", "completion", "Print a script that completes trihop's commands in a shell.", completion_command},
};

/// The help for the commands whose names start with `prefix`.
std::string list_commands(const std::string& prefix) {
  std::string text = prefix.empty() ? "trihop is a DNS cluster with no primary and no external database.\n\n" : "";
  text += fmt::format("Usage: trihop {}COMMAND [OPTIONS]\n", prefix);
  std::string_view topic;
  for (const Command& command : all_commands) {
    if (command.name.starts_with(prefix)) {
      if (std::exchange(topic, command.topic) != command.topic) {
        text += fmt::format("\n{}:\n", topic);
      }
      text += fmt::format("  {:<16}{}\n", command.name, command.summary);
    }
  }
  return text + "\n`trihop COMMAND --help` explains a command, and `trihop --version` names this release.\n" +
         (prefix.empty() ? "\nExample:\n  trihop demo\n" : "");
}

/// For arguments that name no command.
Exit help_or_refuse(const std::vector<std::string>& arguments) {
  std::vector<std::string> names;
  names.reserve(std::size(all_commands));
  for (const Command& command : all_commands) {
    names.emplace_back(command.name);
  }
  const std::string group = arguments.empty() ? " " : arguments[0] + " ";
  const bool in_group =
      std::any_of(names.begin(), names.end(), [&](const auto& name) { return name.starts_with(group); });
  const std::string prefix = in_group ? group : "";
  const std::size_t position = in_group ? 1 : 0;

  if (arguments.size() == position) {
    std::fputs(list_commands(prefix).c_str(), stderr);
    return {Exit::wrong_call};
  }
  const std::string& word = arguments[position];
  if (word == "--help" || word == "-h") {
    std::fputs(list_commands(prefix).c_str(), stdout);
    return {};
  }
  names.insert(names.end(), {prefix + "--help", "--version"});
  std::string hint = suggestion(prefix + word, names);
  if (hint.empty() && word.starts_with('-')) {
    hint = ". Options go after the command";
  }
  return {Exit::wrong_call, fmt::format("unknown command '{}{}'{}\nSee `trihop --help`.", prefix, word, hint)};
}

Exit dispatch(std::vector<std::string> arguments) {
  if (!arguments.empty() && arguments[0] == "--version") {
    std::puts("trihop " TRIHOP_VERSION);
    return {};
  }
  if (!arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  for (const Command& command : all_commands) {
    const std::size_t words = command.name.find(' ') == std::string_view::npos ? 1 : 2;
    if (arguments.size() >= words && command.name == (words == 1 ? arguments[0] : arguments[0] + " " + arguments[1])) {
      arguments.erase(arguments.begin(), arguments.begin() + words);
      CommandLine line(std::string(command.name), std::string(command.summary), std::move(arguments));
      return command.run(line);
    }
  }
  return help_or_refuse(arguments);
}

}  // namespace

std::vector<CommandSyntax> describe_commands() {
  std::vector<CommandSyntax> commands;
  for (const Command& command : all_commands) {
    commands.push_back(CommandLine::describe(std::string(command.name), std::string(command.summary), command.run));
  }
  return commands;
}

int run_command(const std::vector<std::string>& arguments) {
  Exit exit = dispatch(arguments);
  if ((std::fflush(stdout) != 0 || std::ferror(stdout) != 0) && exit.status == 0) {
    exit = dht::failure("cannot write the output: {}", dht::last_system_error());
  }
  if (!exit.message.empty()) {
    fmt::print(stderr, "trihop: {}\n", exit.message);
  }
  return exit.status;
}

}  // namespace trihop::tools::cli
