#include "tools/cli/manual/completion.h"

namespace trihop::tools::cli {
namespace {

constexpr std::string_view zsh_opening = R"(#compdef trihop
# Completion of trihop's commands in zsh, from `trihop completion zsh`.
local -a menu
case "${words[2,CURRENT-1]} " in
)";

std::string zsh_quoted(std::string_view text) {
  return '"' + with_escapes(text, "\\\"$`") + '"';
}

std::string zsh_action(const Offer& offer) {
  switch (offer.kind) {
    case Offer::files:
      return "_files";
    case Offer::folders:
      return "_files -/";
    case Offer::choices:
      return "(" + offer.words + ")";
    default:
      return " ";
  }
}

/// In the form that _arguments takes; see zshcompsys(1).
std::string zsh_specification(const Parameter& parameter) {
  const std::string repeats = parameter.repeatable ? "*" : "";
  const std::string action = zsh_action(offer_for(parameter));
  if (!parameter.is_option()) {
    return fmt::format("{}:{}:{}", repeats, parameter.name, action);
  }
  const std::string help = with_escapes(parameter.help, "\\[]");
  if (parameter.value_name.empty()) {
    return fmt::format("{}[{}]", parameter.name, help);
  }
  return fmt::format("{}{}=[{}]:{}:{}", repeats, parameter.name, help, with_escapes(parameter.value_name, ":"), action);
}

std::string zsh_case(const Menu& menu) {
  std::string text = fmt::format("  '{} ')\n    menu=(\n", menu.after);
  for (const Menu::Item& item : menu.items) {
    text += fmt::format("      {}\n", zsh_quoted(item.word + ":" + item.summary));
  }
  return text + "    )\n    _describe command menu\n    ;;\n";
}

std::string zsh_case(const CommandSyntax& command) {
  const int name_words = command.name.find(' ') == std::string::npos ? 1 : 2;
  std::string text =
      fmt::format("  '{0} '*)\n    shift {1} words\n    ((CURRENT -= {1}))\n    _arguments '--help[Print the help.]'",
                  command.name, name_words);
  for (const Parameter& parameter : command.parameters) {
    text += " \\\n      " + zsh_quoted(zsh_specification(parameter));
  }
  return text + "\n    ;;\n";
}

}  // namespace

std::string zsh_completion(const std::vector<CommandSyntax>& commands) {
  std::string script(zsh_opening);
  for (const Menu& menu : menus_of(commands)) {
    script += zsh_case(menu);
  }
  for (const CommandSyntax& command : commands) {
    script += zsh_case(command);
  }
  return script + "esac\n";
}

}  // namespace trihop::tools::cli
