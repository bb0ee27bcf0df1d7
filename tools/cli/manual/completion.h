#pragma once

// What a shell can offer at each place of a command line, and the scripts that tell it so.

#include "tools/cli/syntax/command_line.h"

namespace trihop::tools::cli {

/// What a value may be, as far as its name in the help tells.
struct Offer {
  enum Kind { nothing, files, folders, choices };

  Kind kind = nothing;

  /// The choices, with spaces between.
  std::string words;
};

/// For an option's value, or for a positional argument.
Offer offer_for(const Parameter& parameter);

/// For any of the command's positional arguments.
Offer offer_for_arguments(const CommandSyntax& command);

/// The words that may come next where a command's name is not yet whole.
struct Menu {
  struct Item {
    std::string word;
    std::string summary;
  };

  /// Nothing, or a first word such as "zone".
  std::string after;
  std::vector<Item> items;
};

std::vector<Menu> menus_of(const std::vector<CommandSyntax>& commands);

/// The text, with a backslash before each of the `special` characters.
std::string with_escapes(std::string_view text, std::string_view special);

std::string bash_completion(const std::vector<CommandSyntax>& commands);
std::string zsh_completion(const std::vector<CommandSyntax>& commands);
std::string fish_completion(const std::vector<CommandSyntax>& commands);

}  // namespace trihop::tools::cli
