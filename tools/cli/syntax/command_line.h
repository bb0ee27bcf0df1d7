#pragma once

#include <deque>
#include <functional>

#include "resolver/admin/declaration/values.h"
#include "tools/cli/syntax/exit.h"

namespace trihop::tools::cli {

using resolver::admin::parse_value;

/// One option, or one positional argument.
struct Parameter {
  static constexpr std::string_view first_section = "Options";

  /// "--origin" for an option, "FILE" for a positional argument.
  std::string name;

  /// What stands for an option's value in the help. Empty for a flag, which takes none.
  std::string value_name;

  std::string help;

  /// The heading under which the help lists it.
  std::string section;

  bool required = false;
  bool repeatable = false;
  std::function<dht::Result<>(const std::string&)> store;

  bool is_option() const { return name.starts_with('-'); }

  /// Its value must be a number from `least` to `most`.
  void limit_to(double least, double most);
};

/// All that a command declares about itself.
struct CommandSyntax {
  /// One word, or two.
  std::string name;
  std::string summary;
  std::vector<std::string> explanations;
  std::vector<std::string> examples;
  std::deque<Parameter> parameters;
};

/// The arguments of one command. The command declares where each goes, then calls parse(). CLI11 does the work, out of
/// sight because it is slow to compile.
class CommandLine {
 public:
  CommandLine(std::string command, std::string summary, std::vector<std::string> arguments)
      : syntax_{.name = std::move(command), .summary = std::move(summary)}, arguments_(std::move(arguments)) {}

  /// Has the command declare its parameters, and stops it at parse(). Those returned cannot store a value.
  static CommandSyntax describe(std::string command, std::string summary, const std::function<Exit(CommandLine&)>& run);

  /// More about the command, under its summary.
  void explain(std::string_view text) { syntax_.explanations.emplace_back(text); }

  /// Arguments that show the command in use.
  void example(std::string_view arguments) {
    syntax_.examples.push_back(fmt::format("trihop {}{}{}", syntax_.name, arguments.empty() ? "" : " ", arguments));
  }

  /// Lists the options that are declared from now on under this heading.
  void section(std::string heading) { section_ = std::move(heading); }

  void flag(std::string name, bool& target, std::string help) { option(std::move(name), "", target, std::move(help)); }

  /// The target has any type that parse_value() takes. A vector makes it repeatable.
  template <typename T>
  Parameter& option(std::string name, std::string value_name, T& target, std::string help) {
    Parameter& parameter = custom(std::move(name), std::move(value_name), std::move(help),
                                  [&target](const std::string& text) { return parse_value(text, target); });
    parameter.repeatable = requires {
      target.emplace_back();
    };
    return parameter;
  }

  /// An option whose value must lie from `least` to `most`.
  template <typename T>
  void number(std::string name, std::string value_name, T& target, double least, double most, std::string help) {
    option(std::move(name), std::move(value_name), target, std::move(help)).limit_to(least, most);
  }

  /// An option, or a positional argument, whose value is one of some words.
  template <typename T>
  Parameter& choice(std::string name, T& target, std::vector<std::pair<std::string, T>> meanings, std::string help) {
    std::string words;
    for (const auto& meaning : meanings) {
      words += (words.empty() ? "" : "|") + meaning.first;
    }
    return custom(std::move(name), words, std::move(help),
                  [&target, meanings, words](const std::string& text) -> dht::Result<> {
                    for (const auto& [word, meaning] : meanings) {
                      if (word == text) {
                        target = meaning;
                        return {};
                      }
                    }
                    return dht::failure("'{}' is not one of {}", text, words);
                  });
  }

  /// An option whose text is handed to a function.
  Parameter& custom(std::string name, std::string value_name, std::string help, decltype(Parameter::store) store);

  template <typename T>
  Parameter& positional(std::string name, T& target, std::string help) {
    Parameter& parameter = option(std::move(name), "", target, std::move(help));
    parameter.required = true;
    return parameter;
  }

  /// Adds --config FILE, which gives the same options in TOML. The command line wins.
  void allow_config_file();

  /// Nothing if the command should go on to run. Otherwise it was called wrongly, or its help has been printed.
  std::optional<Exit> parse();

  /// For a fault that shows only when several arguments are seen together.
  Exit wrong_call(std::string_view cause) const;

 private:
  class Parser;

  CommandSyntax syntax_;
  bool only_describes_ = false;
  std::vector<std::string> arguments_;
  std::string section_{Parameter::first_section};
  std::string config_file_;
};

}  // namespace trihop::tools::cli
