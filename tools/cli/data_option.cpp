#include "tools/cli/data_option.h"

#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "resolver/admin/socket/channel.h"
#include "tools/cli/syntax/config_file.h"

namespace trihop::tools::cli {
namespace {

constexpr const char* service_config_file = "/etc/trihop/trihop.toml";

/// For a configuration file that is faulty, or that this user may not read.
constexpr const char* usual_service_folder = "/var/lib/trihop";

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

/// Nothing if the service is not installed.
std::optional<std::string> service_data_folder() {
  if (::access(service_config_file, F_OK) != 0) {
    return std::nullopt;
  }
  for (const ConfigEntry& entry : read_config_file(service_config_file).value_or(std::vector<ConfigEntry>())) {
    if (entry.key == "data" && !entry.values.empty()) {
      return entry.values.front();
    }
  }
  return usual_service_folder;
}

}  // namespace

void declare_data_option(CommandLine& line, std::string& folder) {
  folder = default_data_folder();
  line.option("--data", "DIR", folder, "The node's data folder. Default: $TRIHOP_DATA, or ~/.local/state/trihop.");
}

void declare_running_node_option(CommandLine& line, std::string& folder) {
  folder = default_data_folder();
  if (!environment_variable("TRIHOP_DATA") && ::access(resolver::admin::socket_path(folder).c_str(), F_OK) != 0) {
    folder = service_data_folder().value_or(folder);
  }
  line.option("--data", "DIR", folder,
              "The node's data folder. Default: $TRIHOP_DATA, or your own running node's, or the service's.");
}

dht::Result<> refuse_root_in_service_folder(const std::string& folder) {
  struct stat status {};
  if (::geteuid() == 0 && folder == service_data_folder() && ::stat(folder.c_str(), &status) == 0 &&
      status.st_uid != 0) {
    return dht::failure(
        "{} belongs to the service, which could not use files that root made there. Run `systemctl start trihop`, or "
        "give --data another folder",
        folder);
  }
  return {};
}

}  // namespace trihop::tools::cli
