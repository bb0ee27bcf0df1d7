#include "tools/cli/operation_command.h"

#include "dht/io/descriptor.h"
#include "resolver/admin/declaration/registry.h"
#include "tools/cli/data_option.h"
#include "tools/cli/progress_line.h"

namespace trihop::tools::cli {
namespace {

namespace admin = resolver::admin;
using admin::Json;

void add_parameter(CommandLine& line, const admin::Argument& argument) {
  line.section(argument.section != nullptr ? argument.section : std::string(Parameter::first_section));
  const auto store = [&argument](const std::string& text) { return argument.type->parse(text, argument.value); };
  Parameter& parameter = line.custom(argument.word, argument.value_name, argument.help, store);
  parameter.required = argument.is_required;
  parameter.repeatable = argument.type->is_list;
  if (argument.range) {
    parameter.limit_to(static_cast<double>(argument.range->first), static_cast<double>(argument.range->second));
  }
}

class ThisTerminal final : public admin::Terminal {
 public:
  /// Declares --data and --json.
  explicit ThisTerminal(CommandLine& line) : line_(line) {
    line.section(std::string(Parameter::first_section));
    declare_running_node_option(line, data_folder_);
    line.flag("--json", wants_json_, "Print JSON.");
  }

  Exit exit_with(const dht::Result<>& outcome) const {
    return !outcome && was_called_wrongly_ ? line_.wrong_call(outcome.error()) : Exit(outcome);
  }

 private:
  dht::Result<Json> call(admin::Operation& operation, admin::CallOptions options) override {
    admin::Declaration declared;
    operation.declare(declared);
    options.on_progress = [this](std::string_view sentence) { progress_.show(sentence); };
    dht::Result<Json> result = admin::call(data_folder_, declared.name, declared.write(), std::move(options));
    progress_.clear();
    return result;
  }

  dht::Result<> show(const admin::Operation& operation, const dht::Result<Json>& result) override {
    if (!result) {
      return tl::unexpected(result.error());
    }
    for (const Json& warning : result->value("warnings", Json::array())) {
      print_error(fmt::format("warning: {}\n", warning.get<std::string>()));
    }
    return print(wants_json_ ? admin::to_text(*result, 2) + "\n" : operation.in_words(*result));
  }

  bool wants_json() const override { return wants_json_; }

  dht::Result<> print(std::string_view text) override {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
      return dht::failure("cannot write the output: {}", dht::last_system_error());
    }
    return {};
  }

  void print_error(std::string_view text) override {
    if (!text.empty()) {
      progress_.clear();
      fmt::print(stderr, "{}", text);
    }
  }

  void progress(std::string_view sentence) override { progress_.show(sentence); }

  tl::unexpected<std::string> wrong_call(std::string_view cause) override {
    was_called_wrongly_ = true;
    return tl::unexpected(std::string(cause));
  }

  CommandLine& line_;
  std::string data_folder_;
  bool wants_json_ = false;
  bool was_called_wrongly_ = false;
  ProgressLine progress_;
};

}  // namespace

Exit run_operation(admin::OperationMaker make, CommandLine& line) {
  const admin::DeclaredOperation command(make);
  if (!command.declaration.explanation.empty()) {
    line.explain(command.declaration.explanation);
  }
  for (const std::string_view example : command.declaration.examples) {
    line.example(example);
  }
  for (const admin::Argument& argument : command.declaration.all()) {
    if (!argument.word.empty()) {
      add_parameter(line, argument);
    }
  }
  ThisTerminal terminal(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return terminal.exit_with(command.operation->run_command(terminal));
}

}  // namespace trihop::tools::cli
