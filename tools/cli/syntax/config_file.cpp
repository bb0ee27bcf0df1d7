#include "tools/cli/syntax/config_file.h"

#include <toml++/toml.h>

#include "dht/io/file.h"

namespace trihop::tools::cli {
namespace {

/// Room to list a hundred thousand zone files.
constexpr std::size_t max_config_size = 16 << 20;

bool append_scalar(const toml::node& node, std::vector<std::string>& values) {
  if (const auto* text = node.as_string()) {
    values.push_back(text->get());
  } else if (const auto* whole = node.as_integer()) {
    values.push_back(fmt::format("{}", whole->get()));
  } else if (const auto* real = node.as_floating_point()) {
    values.push_back(fmt::format("{}", real->get()));
  } else if (const auto* truth = node.as_boolean()) {
    values.push_back(fmt::format("{}", truth->get()));
  } else {
    return false;
  }
  return true;
}

bool append_values(const toml::node& node, std::vector<std::string>& values) {
  const toml::array* list = node.as_array();
  if (list == nullptr) {
    return append_scalar(node, values);
  }
  return std::all_of(list->begin(), list->end(),
                     [&values](const toml::node& item) { return append_scalar(item, values); });
}

}  // namespace

dht::Result<std::vector<ConfigEntry>> read_config_file(const std::string& path) {
  const dht::Result<std::string> text = dht::read_file(path, max_config_size);
  if (!text) {
    return tl::unexpected(text.error());
  }
  toml::table table;
  // toml++ reports by exception.
  try {
    table = toml::parse(*text);
  } catch (const toml::parse_error& error) {
    return dht::failure("{}:{}: {}. In TOML, text goes in quotes", path, error.source().begin.line,
                        error.description());
  }
  std::vector<ConfigEntry> entries;
  for (const auto& [key, node] : table) {
    ConfigEntry entry{std::string(key.str()), {}, fmt::format("{}:{}", path, key.source().begin.line)};
    if (!append_values(node, entry.values)) {
      return dht::failure("{}: '{}' must be text, a number, true or false, or a list of those; there are no sections",
                          entry.place, entry.key);
    }
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace trihop::tools::cli
