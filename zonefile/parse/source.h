#pragma once

#include <sys/stat.h>

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "wire/result.h"

namespace trihop::zonefile {

/// The text of one file, in UTF-8 or a superset of ASCII, to be read a piece at a time and as often as needed. An
/// ordinary file stays on disk; only a pipe's text, or text that had to be converted, is held whole.
class Source {
 public:
  enum class Kind : uint8_t { any, regular_file };

  static wire::Result<Source> open(const std::string& path, Kind kind);
  /// `text` must outlive the source.
  static wire::Result<Source> from_text(std::string_view text, const std::string& name);

  const std::string& name() const { return name_; }
  size_t size() const { return file_ ? status_.st_size : text().size(); }
  bool is_same_file(const Source& other) const;

  /// `size` bytes, or all that follow `offset`. They last until the next call.
  wire::Result<std::string_view> read(size_t offset, size_t size);

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  std::string_view text() const { return borrowed_.value_or(buffer_); }
  wire::Result<> load();
  wire::Result<> append_to_buffer(size_t size);
  wire::Result<> convert_from(const char* encoding);

  std::string name_;
  /// Null once the whole text is in memory.
  File file_{nullptr, std::fclose};
  struct stat status_ {};
  std::string buffer_;
  std::optional<std::string_view> borrowed_;
};

}  // namespace trihop::zonefile
