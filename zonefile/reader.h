#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "zonefile/zone.h"

/// Reads master files (RFC 1035 5) as BIND does, and as people and providers save them; see docs/zone-files.md.
/// Any number of threads may read at once.
namespace trihop::zonefile {

struct Progress {
  size_t bytes_read = 0;
  /// Of the files opened so far.
  size_t total_bytes = 0;
  size_t records = 0;
};

struct ReadOptions {
  /// Without it the zone is named by its SOA's owner, and a relative owner by $ORIGIN or else by the file's name.
  std::optional<wire::Name> origin;
  /// Turn it off for text from someone who may not read this machine's files.
  bool allow_include = true;
  /// Called after every few megabytes, so never for a small zone.
  std::function<void(const Progress&)> on_progress;
  /// How many records $GENERATE may make in all. The default fills a /8's worth of reverse names; a line of a few
  /// bytes can ask for that much, so lower it for text from others.
  size_t max_generated_records = size_t{1} << 24;
};

Report read_file(const std::string& path, const ReadOptions& options = {});

/// `file_name` is used in diagnostics, and as a file's name would be. $INCLUDE is always refused.
Report read_text(std::string_view text, const ReadOptions& options = {}, const std::string& file_name = "input");

}  // namespace trihop::zonefile
