#include "tools/cli/syntax/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "tools/cli/syntax/config_file.h"
#include "tools/cli/syntax/suggestion.h"

namespace trihop::tools::cli {
namespace {

constexpr std::size_t help_column = 32;

/// Shows only the name of each option's value, without CLI11's marks for how many it takes.
class PlainFormatter final : public CLI::Formatter {
 public:
  PlainFormatter() {
    column_width(help_column);
    label("Positionals", "Arguments");
  }

  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_type_name().empty() ? "" : " " + option->get_type_name();
  }
};

std::string introduction(const CommandSyntax& syntax) {
  std::string text = syntax.summary + "\n";
  for (const std::string& explanation : syntax.explanations) {
    text += "\n" + explanation + "\n";
  }
  return text;
}

}  // namespace

/// CLI11 collects each parameter's texts. Checking them is left to the parameters, for messages in one style.
class CommandLine::Parser {
 public:
  explicit Parser(const CommandLine& line)
      : line_(line), app_(introduction(line.syntax_), "trihop " + line.syntax_.name) {
    app_.formatter(std::make_shared<PlainFormatter>());
    app_.set_help_flag("-h,--help", "Print this help.");
    app_.allow_extras();
    for (const Parameter& parameter : line.syntax_.parameters) {
      declare(parameter);
    }
    std::string footer = line.syntax_.examples.size() == 1 ? "Example:" : "Examples:";
    for (const std::string& example : line.syntax_.examples) {
      footer += "\n  " + example;
    }
    app_.footer(footer);
  }

  std::optional<Exit> run() {
    // CLI11 reports by exception.
    try {
      app_.parse(std::vector(line_.arguments_.rbegin(), line_.arguments_.rend()));
    } catch (const CLI::CallForHelp&) {
      fmt::print("{}", app_.help());
      return Exit();
    } catch (const CLI::RequiredError&) {
      // Named below, after any misspelt option that may be its cause.
    } catch (const CLI::ArgumentMismatch& error) {
      const std::string_view cause = error.what();
      return line_.wrong_call(cause.ends_with("missing") ? fmt::format("{} needs a value", line_.arguments_.back())
                                                         : std::string(cause));
    } catch (const CLI::Error& error) {
      return line_.wrong_call(error.what());
    }
    dht::Result<> outcome = refuse_leftovers();
    for (const Parameter& parameter : line_.syntax_.parameters) {
      outcome = outcome ? store(parameter, texts_for(parameter)) : outcome;
    }
    if (outcome && !line_.config_file_.empty()) {
      outcome = store_config_file();
    }
    return outcome ? std::nullopt : std::optional(line_.wrong_call(outcome.error()));
  }

 private:
  void declare(const Parameter& parameter) {
    CLI::Option* option = nullptr;
    if (parameter.is_option() && parameter.value_name.empty()) {
      option = app_.add_flag(parameter.name);
    } else {
      option = app_.add_option(parameter.name)->type_name(parameter.value_name);
    }
    if (!parameter.is_option() && parameter.repeatable) {
      option->expected(1, -1)->allow_extra_args();
    }
    option->description(parameter.help)->group(parameter.section)->required(parameter.required)->take_all();
  }

  const std::vector<std::string>& texts_for(const Parameter& parameter) const {
    return app_.get_option(parameter.name)->results();
  }

  /// `dashes` is what the user should have written before an option's name.
  tl::unexpected<std::string> unknown_option(const std::string& name, const std::string& dashes) const {
    std::vector<std::string> known;
    for (const Parameter& parameter : line_.syntax_.parameters) {
      if (parameter.name.starts_with("--")) {
        known.push_back(dashes + parameter.name.substr(2));
      }
    }
    return dht::failure("unknown option '{}'{}", name, suggestion(name, known));
  }

  dht::Result<> refuse_leftovers() const {
    for (const std::string& leftover : app_.remaining()) {
      if (!leftover.starts_with('-')) {
        return dht::failure("unexpected argument '{}'", leftover);
      }
      if (leftover != "--") {
        return unknown_option(leftover.substr(0, leftover.find('=')), "--");
      }
    }
    return {};
  }

  dht::Result<> store_config_file() const {
    const dht::Result<std::vector<ConfigEntry>> entries = read_config_file(line_.config_file_);
    if (!entries) {
      return tl::unexpected(entries.error());
    }
    for (const ConfigEntry& entry : *entries) {
      if (const dht::Result<> stored = store_entry(entry); !stored) {
        return dht::failure("{}: {}", entry.place, stored.error());
      }
    }
    return {};
  }

  dht::Result<> store_entry(const ConfigEntry& entry) const {
    if (entry.key == "config") {
      return dht::failure("one configuration file cannot name another");
    }
    for (const Parameter& parameter : line_.syntax_.parameters) {
      if (parameter.name == "--" + entry.key) {
        return texts_for(parameter).empty() ? store(parameter, entry.values) : dht::Result<>();
      }
    }
    return unknown_option(entry.key, "");
  }

  static dht::Result<> store(const Parameter& parameter, const std::vector<std::string>& texts) {
    if (texts.empty() && parameter.required) {
      return dht::failure("{} is missing", parameter.name);
    }
    if (texts.size() > 1 && !parameter.repeatable) {
      return dht::failure("{} may be given only once", parameter.name);
    }
    for (const std::string& text : texts) {
      if (const dht::Result<> stored = parameter.store(text); !stored) {
        return dht::failure("{}: {}", parameter.name, stored.error());
      }
    }
    return {};
  }

  const CommandLine& line_;
  CLI::App app_;
};

CommandSyntax CommandLine::describe(std::string command, std::string summary,
                                    const std::function<Exit(CommandLine&)>& run) {
  CommandLine line(std::move(command), std::move(summary), {});
  line.only_describes_ = true;
  run(line);
  // Their targets were the command's local variables.
  for (Parameter& parameter : line.syntax_.parameters) {
    parameter.store = nullptr;
  }
  return std::move(line.syntax_);
}

Parameter& CommandLine::custom(std::string name, std::string value_name, std::string help,
                               decltype(Parameter::store) store) {
  syntax_.parameters.push_back({.name = std::move(name),
                                .value_name = std::move(value_name),
                                .help = std::move(help),
                                .section = section_,
                                .store = std::move(store)});
  return syntax_.parameters.back();
}

void Parameter::limit_to(double least, double most) {
  store = [unlimited = std::move(store), least, most](const std::string& text) -> dht::Result<> {
    double number = 0;
    if (!parse_value(text, number) || number < least || number > most) {
      return dht::failure("'{}' is not a number from {} to {}", text, least, most);
    }
    return unlimited(text);
  };
}

void CommandLine::allow_config_file() {
  option("--config", "FILE", config_file_, "Read these options from a TOML file. The command line wins.");
}

std::optional<Exit> CommandLine::parse() {
  return only_describes_ ? Exit() : Parser(*this).run();
}

Exit CommandLine::wrong_call(std::string_view cause) const {
  return {Exit::wrong_call, fmt::format("{}\nSee `trihop {} --help`.", cause, syntax_.name)};
}

}  // namespace trihop::tools::cli
