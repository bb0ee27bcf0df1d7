#include <cstdio>

#include "tools/cli/commands.h"

namespace trihop::tools::cli {
namespace {

constexpr std::string_view page_opening = R"(.TH TRIHOP 1 "" "trihop )" TRIHOP_VERSION R"(" "User Commands"
.nh
.ad l
.SH NAME
trihop \- a DNS cluster with no primary and no external database
.SH SYNOPSIS
.B trihop
.I COMMAND
.RI [ OPTIONS ]
.br
.B trihop \-\-help
|
.B \-\-version
.SH DESCRIPTION
Each node of a cluster answers for every zone, and takes writes.
.B trihop serve
runs a node.
Most other commands call a running node through a socket in its data folder,
so they are run on its machine, as its user or as root.
Results go to standard output; progress, warnings and errors go to standard error.
.SH COMMANDS
)";

constexpr std::string_view page_closing = R"(.SH SIGNALS
.TP
.BR SIGTERM ", " SIGINT
Stop the node. It stays a member of its cluster.
.TP
.B SIGHUP
Read the zone files and the TLS certificate again. Other changes need a restart.
.SH EXIT STATUS
0 for success, 1 for failure, and 2 for a wrong call.
.SH ENVIRONMENT
.TP
.B TRIHOP_DATA
The default for
.BR \-\-data .
.TP
.B XDG_STATE_HOME
Stands for
.I ~/.local/state
if it is set.
.SH FILES
.TP
.I /etc/trihop/trihop.toml
The options of the system service.
.TP
.I /var/lib/trihop
The service's data folder.
.TP
.I ~/.local/state/trihop
The data folder of a node that a user runs.
.SH SEE ALSO
.BR dig (1),
.BR nsupdate (1),
and the manual in
.IR /usr/share/doc/trihop .
)";

/// Text as roff shows it unchanged, except that what stands between backquotes is bold.
std::string roff(std::string_view text) {
  std::string escaped;
  bool is_bold = false;
  for (const char character : text) {
    if (character == '.' && (escaped.empty() || escaped.back() == '\n')) {
      escaped += "\\&";
    }
    switch (character) {
      case '`':
        is_bold = !is_bold;
        escaped += is_bold ? "\\fB" : "\\fR";
        break;
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '~':
        escaped += "\\(ti";
        break;
      default:
        escaped += character;
    }
  }
  return escaped;
}

std::string synopsis(const CommandSyntax& command) {
  std::string text = "trihop " + command.name;
  for (const Parameter& parameter : command.parameters) {
    if (!parameter.is_option()) {
      const std::string name = parameter.name + (parameter.repeatable ? "..." : "");
      text += parameter.required ? " " + name : " [" + name + "]";
    }
  }
  return text;
}

std::string parameter_list(const CommandSyntax& command) {
  std::string text;
  std::string_view section = Parameter::first_section;
  for (const Parameter& parameter : command.parameters) {
    if (std::exchange(section, parameter.section) != parameter.section) {
      text += fmt::format(".PP\n{}:\n", roff(section));
    }
    const std::string value =
        parameter.value_name.empty() ? "" : fmt::format(" \\fI{}\\fR", roff(parameter.value_name));
    text += fmt::format(".TP\n\\fB{}\\fR{}\n{}\n", roff(parameter.name), value, roff(parameter.help));
  }
  return text;
}

std::string command_section(const CommandSyntax& command) {
  std::string text = fmt::format(".SS \"{}\"\n{}\n", roff(synopsis(command)), roff(command.summary));
  for (const std::string& explanation : command.explanations) {
    text += roff(explanation) + "\n";
  }
  text += parameter_list(command) + ".PP\nFor example:\n.RS\n";
  for (const std::string& example : command.examples) {
    text += fmt::format(".br\n\\fB{}\\fR\n", roff(example));
  }
  return text + ".RE\n";
}

}  // namespace

Exit manual_command(CommandLine& line) {
  line.example("| man -l -");
  if (const auto exit = line.parse()) {
    return *exit;
  }
  std::string page(page_opening);
  for (const CommandSyntax& command : describe_commands()) {
    page += command_section(command);
  }
  page += page_closing;
  std::fputs(page.c_str(), stdout);
  return {};
}

}  // namespace trihop::tools::cli
