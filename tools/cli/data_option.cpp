#include "tools/cli/data_option.h"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>

namespace trihop::tools::cli {
namespace {

std::optional<std::string> environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? std::optional<std::string>(value) : std::nullopt;
}

std::string default_data_folder() {
  if (const auto chosen = environment_variable("TRIHOP_DATA")) {
    return *chosen;
  }
  if (const auto state = environment_variable("XDG_STATE_HOME")) {
    return *state + "/trihop";
  }
  std::optional<std::string> home = environment_variable("HOME");
  if (const passwd* user = home ? nullptr : ::getpwuid(::getuid())) {
    home = user->pw_dir;
  }
  return home.value_or(".") + "/.local/state/trihop";
}

}  // namespace

void declare_data_option(CommandLine& line, std::string& folder) {
  folder = default_data_folder();
  line.option("--data", "DIR", folder, "The node's data folder. Default: $TRIHOP_DATA, or ~/.local/state/trihop.");
}

}  // namespace trihop::tools::cli
