#include "tools/cli/manual/completion.h"

namespace trihop::tools::cli {
namespace {

constexpr std::string_view fish_opening = R"(# Completion of trihop's commands in fish, from `trihop completion fish`.
function __trihop_after --description 'Whether the words so far match a pattern'
    set -l words (commandline -opc)
    string match -q -- $argv[1] "$words[2..] "
end
complete -c trihop -f
complete -c trihop -l help -d 'Print the help.'
complete -c trihop -n '__trihop_after " "' -l version -d 'Name this release.'
)";

std::string fish_rule(std::string_view pattern, std::string_view offer, std::string_view help) {
  return fmt::format("complete -c trihop -n '__trihop_after \"{}\"' {} -d '{}'\n", pattern, offer,
                     with_escapes(help, "\\'"));
}

std::string fish_values(const Offer& offer) {
  switch (offer.kind) {
    case Offer::files:
      return "-F";
    case Offer::folders:
      return "-f -a '(__fish_complete_directories)'";
    case Offer::choices:
      return fmt::format("-f -a '{}'", offer.words);
    default:
      return "-f";
  }
}

std::string fish_offer(const Parameter& parameter) {
  std::string values = fish_values(offer_for(parameter));
  if (!parameter.is_option()) {
    return values;
  }
  return "-l " + parameter.name.substr(2) + (parameter.value_name.empty() ? "" : " -r " + values);
}

}  // namespace

std::string fish_completion(const std::vector<CommandSyntax>& commands) {
  std::string script(fish_opening);
  for (const Menu& menu : menus_of(commands)) {
    for (const Menu::Item& item : menu.items) {
      script += fish_rule(menu.after + " ", "-a " + item.word, item.summary);
    }
  }
  for (const CommandSyntax& command : commands) {
    for (const Parameter& parameter : command.parameters) {
      script += fish_rule(command.name + " *", fish_offer(parameter), parameter.help);
    }
  }
  return script;
}

}  // namespace trihop::tools::cli
