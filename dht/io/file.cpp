#include "dht/io/file.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace trihop::dht {
namespace {

/// Leaves the cause of a failure in errno.
bool make_folders(const std::string& path, mode_t mode) {
  const auto make = [&] { return ::mkdir(path.c_str(), mode) == 0 || errno == EEXIST; };
  if (make()) {
    return true;
  }
  const std::string parent = parent_folder(path);
  return errno == ENOENT && parent != path && make_folders(parent, 0777) && make();
}

bool write_whole(const Descriptor& file, std::string_view content) {
  while (!content.empty()) {
    const ssize_t size = ::write(file.get(), content.data(), content.size());
    if (size < 0) {
      return false;
    }
    content.remove_prefix(size);
  }
  return true;
}

}  // namespace

Result<std::string> read_file(const std::string& path, std::size_t max_size) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::string content;
  std::array<char, 16384> piece{};
  while (content.size() <= max_size) {
    const ssize_t size = file ? ::read(file.get(), piece.data(), piece.size()) : -1;
    if (size < 0) {
      return failure("cannot read {}: {}", path, last_system_error());
    }
    if (size == 0) {
      return content;
    }
    content.append(piece.data(), size);
  }
  return failure("{} is larger than {} bytes; is it the right file?", path, max_size);
}

Result<> write_private_file(const std::string& path, std::string_view content) {
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file && errno == EEXIST) {
    return failure("{} already exists. Give another name, or delete it first", path);
  }
  if (!file || !write_whole(file, content) || ::fsync(file.get()) != 0) {
    const std::string cause = last_system_error();
    if (file) {
      ::unlink(path.c_str());
    }
    return failure("cannot write {}: {}", path, cause);
  }
  sync_parent_folder(path);
  return {};
}

ReplacementFile::~ReplacementFile() {
  if (draft_) {
    ::unlink(draft_path_.c_str());
  }
}

Result<> ReplacementFile::append(std::string_view content) {
  if (!draft_) {
    if (struct stat old{}; ::stat(path_.c_str(), &old) == 0 && !S_ISREG(old.st_mode)) {
      return failure("{} is not a regular file, so it cannot be replaced", path_);
    }
    draft_ = Descriptor(::mkostemp(draft_path_.data(), O_CLOEXEC));
  }
  if (!draft_ || !write_whole(draft_, content)) {
    return failure("cannot write {}: {}", path_, last_system_error());
  }
  return {};
}

Result<> ReplacementFile::commit() {
  if (::fsync(draft_.get()) != 0 || std::rename(draft_path_.c_str(), path_.c_str()) != 0) {
    return failure("cannot write {}: {}", path_, last_system_error());
  }
  draft_ = {};
  sync_parent_folder(path_);
  return {};
}

Result<> make_private_folder(const std::string& path) {
  if (!make_folders(path, 0700)) {
    return failure("cannot make the folder {}: {}", path, last_system_error());
  }
  sync_parent_folder(path);
  return {};
}

void sync_parent_folder(const std::string& path) {
  // Some file systems cannot sync a folder, and have no need to.
  ::fsync(Descriptor(::open(parent_folder(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
}

std::string parent_folder(std::string_view path) {
  const std::size_t slash = path.rfind('/', path.find_last_not_of('/'));
  return slash == std::string_view::npos ? "." : std::string(path.substr(0, slash + 1));
}

std::uint64_t size_of_file(const std::string& path) {
  struct stat facts {};
  return ::stat(path.c_str(), &facts) == 0 ? facts.st_size : 0;
}

void cut_file(const Descriptor& file, std::uint64_t size) {
  if (struct stat facts{}; ::fstat(file.get(), &facts) == 0 && static_cast<std::uint64_t>(facts.st_size) > size) {
    [[maybe_unused]] const int status = ::ftruncate(file.get(), static_cast<off_t>(size));
  }
}

std::optional<std::uint64_t> free_bytes_beside(const std::string& path) {
  struct statvfs facts {};
  if (::statvfs(path.c_str(), &facts) != 0 || facts.f_blocks == 0) {
    return std::nullopt;
  }
  return std::uint64_t{facts.f_bavail} * facts.f_frsize;
}

std::uint64_t file_size_limit() {
  rlimit limit{};
  return ::getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur : UINT64_MAX;
}

}  // namespace trihop::dht
