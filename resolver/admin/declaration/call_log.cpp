#include "resolver/admin/declaration/call_log.h"

#include "dht/consensus/proposer.h"
#include "dht/runtime/log.h"

namespace trihop::resolver::admin {
namespace {

/// Room for any rule that is typed, and not for every zone of a large import.
constexpr std::size_t max_logged_arguments_size = 2000;

std::string subject_of_call(const Declaration& operation) {
  Json arguments = operation.write();
  if (!operation.logs_arguments) {
    return arguments.contains("zone") ? " on " + arguments["zone"].get<std::string>() : "";
  }
  for (const Argument& argument : operation.all()) {
    if (!argument.is_in_log) {
      arguments.erase(argument.key);
    }
  }
  const std::string text = arguments.empty() ? "" : " with " + to_text(arguments);
  return text.size() <= max_logged_arguments_size ? text : text.substr(0, max_logged_arguments_size) + "...";
}

}  // namespace

void log_call(const Declaration& operation, const Request& request, const dht::Result<Json>& result) {
  const bool is_in_doubt = !result && result.error().find(dht::outcome_unknown) != std::string::npos;
  // An operator's command can fail after a part of its work, and is rare enough to log whatever came of it.
  const bool is_notable = operation.logs_arguments || (operation.right == Right::write && (result || is_in_doubt));
  if (is_notable && request.arguments.value("dry_run", Json()) != true) {
    dht::log::at(is_in_doubt ? dht::log::Level::warning : dht::log::Level::info, "{} made the call {}{}{}",
                 request.caller.who(), operation.name, subject_of_call(operation),
                 result ? "" : ", which failed: " + result.error());
  }
}

}  // namespace trihop::resolver::admin
