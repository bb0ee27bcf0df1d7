#include "tools/cli/manual/completion.h"

#include <algorithm>
#include <cstdio>

#include "tools/cli/commands.h"

namespace trihop::tools::cli {

Offer offer_for(const Parameter& parameter) {
  std::string name = parameter.value_name.empty() ? parameter.name : parameter.value_name;
  if (name.ends_with("FILE")) {
    return {Offer::files};
  }
  if (name == "DIR") {
    return {Offer::folders};
  }
  if (name.find('|') == std::string::npos) {
    return {};
  }
  std::replace(name.begin(), name.end(), '|', ' ');
  return {Offer::choices, name};
}

Offer offer_for_arguments(const CommandSyntax& command) {
  for (const Parameter& parameter : command.parameters) {
    if (Offer offer = offer_for(parameter); !parameter.is_option() && offer.kind != Offer::nothing) {
      return offer;
    }
  }
  return {};
}

std::vector<Menu> menus_of(const std::vector<CommandSyntax>& commands) {
  std::vector<Menu> menus(1);
  for (const CommandSyntax& command : commands) {
    const std::size_t space = command.name.find(' ');
    if (space == std::string::npos) {
      menus.front().items.push_back({command.name, command.summary});
      continue;
    }
    const std::string group = command.name.substr(0, space);
    auto menu = std::find_if(menus.begin(), menus.end(), [&group](const Menu& other) { return other.after == group; });
    if (menu == menus.end()) {
      menus.front().items.push_back({group, fmt::format("The {} commands.", group)});
      menu = menus.insert(menu, {.after = group});
    }
    menu->items.push_back({command.name.substr(space + 1), command.summary});
  }
  return menus;
}

std::string with_escapes(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char character : text) {
    if (special.find(character) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += character;
  }
  return escaped;
}

Exit completion_command(CommandLine& line) {
  std::string (*script)(const std::vector<CommandSyntax>&) = nullptr;
  line.example("bash > ~/.local/share/bash-completion/completions/trihop");
  line.choice("SHELL", script, {{"bash", bash_completion}, {"zsh", zsh_completion}, {"fish", fish_completion}},
              "The shell that will read it.")
      .required = true;
  if (const auto exit = line.parse()) {
    return *exit;
  }
  std::fputs(script(describe_commands()).c_str(), stdout);
  return {};
}

}  // namespace trihop::tools::cli
