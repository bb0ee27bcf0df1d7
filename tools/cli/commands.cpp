#include "tools/cli/commands.h"

#include <algorithm>
#include <cstdio>

#include "dht/io/descriptor.h"
#include "resolver/admin/declaration/registry.h"
#include "tools/cli/operation_command.h"
#include "tools/cli/syntax/suggestion.h"

namespace trihop::tools::cli {
namespace {

using resolver::admin::Topic;

struct Command {
  Topic topic{};
  /// One word, or two.
  std::string name;
  std::string_view summary;
  std::function<Exit(CommandLine&)> run;
};

std::string_view heading_of(Topic topic) {
  constexpr std::array headings = {"Running",    "Zones", "Updates and transfers", "Cluster", "HTTP API", "Cache",
                                   "Simulation", "Help"};
  return headings.at(static_cast<std::size_t>(topic));
}

std::vector<Command> gather_commands() {
  std::vector<Command> commands = {
      {Topic::running, "serve", "Run a node.", serve_command},
      {Topic::running, "demo", "Run a cluster on this machine, with an example zone.", demo_command},
      {Topic::running, "secret", "Write a new cluster secret.", secret_command},
      {Topic::zones, "check", "Read a master file as `import` does, and report its faults.", check_command},
      {Topic::simulation, "sim lookups", "Measure an overlay's lookups in a simulated network.", sim_lookups_command},
      {Topic::simulation, "sim faults", "Run whole clusters under random faults, and check them.", sim_faults_command},
      {Topic::simulation, "sim paper", "Repeat an experiment from an overlay's paper.", sim_paper_command},
      {Topic::help, "manual", "Print the man page.", manual_command},
      {Topic::help, "completion", "Print a script that completes trihop's commands in a shell.", completion_command},
  };
  for (const resolver::admin::DeclaredOperation& known : resolver::admin::all_operations()) {
    if (known.declaration.topic) {
      std::string name(known.declaration.name);
      std::ranges::replace(name, '.', ' ');
      commands.push_back({*known.declaration.topic, std::move(name), known.declaration.summary,
                          [&known](CommandLine& line) { return run_operation(known.make, line); }});
    }
  }
  std::ranges::stable_sort(commands, {}, &Command::topic);
  return commands;
}

const std::vector<Command>& all_commands() {
  static const std::vector<Command> commands = gather_commands();
  return commands;
}

/// The help for the commands whose names start with `prefix`.
std::string list_commands(const std::string& prefix) {
  std::string text = prefix.empty() ? "trihop is a DNS cluster with no primary and no external database.\n\n" : "";
  text += fmt::format("Usage: trihop {}COMMAND [OPTIONS]\n", prefix);
  std::optional<Topic> topic;
  for (const Command& command : all_commands()) {
    if (command.name.starts_with(prefix)) {
      if (std::exchange(topic, command.topic) != command.topic) {
        text += fmt::format("\n{}:\n", heading_of(command.topic));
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
  names.reserve(all_commands().size());
  for (const Command& command : all_commands()) {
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
  for (const Command& command : all_commands()) {
    const std::size_t words = command.name.find(' ') == std::string::npos ? 1 : 2;
    if (arguments.size() >= words && command.name == (words == 1 ? arguments[0] : arguments[0] + " " + arguments[1])) {
      arguments.erase(arguments.begin(), arguments.begin() + words);
      CommandLine line(command.name, std::string(command.summary), std::move(arguments));
      return command.run(line);
    }
  }
  return help_or_refuse(arguments);
}

}  // namespace

std::vector<CommandSyntax> describe_commands() {
  std::vector<CommandSyntax> commands;
  for (const Command& command : all_commands()) {
    commands.push_back(CommandLine::describe(command.name, std::string(command.summary), command.run));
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
