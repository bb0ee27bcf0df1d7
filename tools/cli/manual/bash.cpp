#include "tools/cli/manual/completion.h"

namespace trihop::tools::cli {
namespace {

constexpr std::string_view bash_opening = R"sh(# Completion of trihop's commands in bash, from `trihop completion bash`.
_trihop() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} options='' words='' paths=''
  case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in
)sh";

constexpr std::string_view bash_closing = R"sh(  esac
  if [[ $word == -* || -z $words$paths ]]; then
    words=$options
  elif [[ -n $paths ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -A "$paths" -- "$word")
    return
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -F _trihop trihop
)sh";

std::string bash_assignment(const Offer& offer) {
  switch (offer.kind) {
    case Offer::files:
      return "paths='file' ";
    case Offer::folders:
      return "paths='directory' ";
    case Offer::choices:
      return fmt::format("words='{}' ", offer.words);
    default:
      return "";
  }
}

std::string bash_case(const Menu& menu) {
  std::string words;
  for (const Menu::Item& item : menu.items) {
    words += (words.empty() ? "" : " ") + item.word;
  }
  return fmt::format("    '{} ') words='{}' options='--help{}' ;;\n", menu.after, words,
                     menu.after.empty() ? " --version" : "");
}

std::string bash_case(const CommandSyntax& command) {
  std::string text = fmt::format("    '{} '*)\n      case $previous in\n", command.name);
  std::string options = "--help";
  for (const Parameter& parameter : command.parameters) {
    if (parameter.is_option()) {
      options += " " + parameter.name;
      if (!parameter.value_name.empty()) {
        text += fmt::format("        {}) {};;\n", parameter.name, bash_assignment(offer_for(parameter)));
      }
    }
  }
  return text + fmt::format("        *) options='{}' {};;\n      esac\n      ;;\n", options,
                            bash_assignment(offer_for_arguments(command)));
}

}  // namespace

std::string bash_completion(const std::vector<CommandSyntax>& commands) {
  std::string script(bash_opening);
  for (const Menu& menu : menus_of(commands)) {
    script += bash_case(menu);
  }
  for (const CommandSyntax& command : commands) {
    script += bash_case(command);
  }
  return script.append(bash_closing);
}

}  // namespace trihop::tools::cli
