#pragma once

#include <nlohmann/json.hpp>

#include "resolver/admin/socket/client.h"
#include "tools/cli/commands.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/table.h"

namespace trihop::tools::cli {

using resolver::admin::CallOptions;
using resolver::admin::Json;

/// The running node that a command talks to.
class RemoteNode {
 public:
  /// Puts a result in words for people.
  using Describe = std::function<std::string(const Json&)>;

  /// Declares --data and --json.
  explicit RemoteNode(CommandLine& line);

  /// Performs an operation of resolver/admin/operations, and shows its progress.
  dht::Result<Json> call(std::string_view operation, const Json& arguments, CallOptions options = {});

  /// Prints a result: as JSON with --json, and otherwise in words.
  Exit print(const dht::Result<Json>& result, const Describe& describe) const;

  bool wants_json() const { return wants_json_; }
  ProgressLine& progress() { return progress_; }

 private:
  std::string data_folder_;
  bool wants_json_ = false;
  ProgressLine progress_;
};

/// A member of an object: a string as it is, anything else as JSON, and nothing if it is absent or null.
std::string text_at(const Json& object, const char* key);

/// Zero if it is absent.
std::uint64_t number_at(const Json& object, const char* key);

/// An array of strings or addresses, joined by commas.
std::string list_at(const Json& object, const char* key);

/// A node's --cluster address, which is null for a lone node.
std::string address_text(const Json& address);

dht::Result<> write_to(std::FILE* stream, std::string_view text);

}  // namespace trihop::tools::cli
