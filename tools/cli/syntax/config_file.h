#pragma once

#include <string>
#include <vector>

#include "dht/result.h"

namespace trihop::tools::cli {

/// One key of a configuration file, with its values spelt as on a command line.
struct ConfigEntry {
  std::string key;
  std::vector<std::string> values;

  /// "FILE:LINE".
  std::string place;
};

/// Reads a TOML file of keys that each have a string, a number, a boolean, or a list of those.
dht::Result<std::vector<ConfigEntry>> read_config_file(const std::string& path);

}  // namespace trihop::tools::cli
