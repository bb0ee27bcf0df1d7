#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "dht/io/descriptor.h"
#include "dht/result.h"

namespace trihop::dht {

/// The whole of a file, or of a pipe.
Result<std::string> read_file(const std::string& path, std::size_t max_size);

/// Makes a file that only its owner can read, and syncs it. It never replaces one, and leaves none behind if it fails.
Result<> write_private_file(const std::string& path, std::string_view content);

/// A file, private to its owner, that takes the place of any other at its path only once it is whole and synced.
class ReplacementFile {
 public:
  explicit ReplacementFile(std::string path) : path_(std::move(path)) {}
  ReplacementFile(const ReplacementFile&) = delete;
  ~ReplacementFile();

  Result<> append(std::string_view content);

  /// Call it after at least one append().
  Result<> commit();

 private:
  std::string path_;
  std::string draft_path_ = path_ + ".part-XXXXXX";
  Descriptor draft_;
};

/// Makes a folder that only its owner can enter, and any missing parents. One that exists is left as it is.
Result<> make_private_folder(const std::string& path);

/// Makes a new or changed name durable, by syncing the folder that holds it.
void sync_parent_folder(const std::string& path);

/// The folder that holds a file or another folder.
std::string parent_folder(std::string_view path);

/// Zero if there is no such file.
std::uint64_t size_of_file(const std::string& path);

/// Shortens the file if it is longer, and if the system allows.
void cut_file(const Descriptor& file, std::uint64_t size);

/// What is free on the file system that holds the file, unless it does not say. A user's quota does not show in it.
std::optional<std::uint64_t> free_bytes_beside(const std::string& path);

/// The size past which this process may not write a file.
std::uint64_t file_size_limit();

}  // namespace trihop::dht
