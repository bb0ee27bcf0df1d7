#include "resolver/daemon/folder_shelf.h"

#include <dirent.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "dht/io/file.h"

namespace trihop::resolver {
namespace {

constexpr std::string_view shelved_prefix = "set-aside-";
constexpr std::string_view shelved_suffix = ".zone";

std::string absolute_path(const std::string& path) {
  const std::unique_ptr<char, decltype(&std::free)> resolved(::realpath(path.c_str(), nullptr), std::free);
  return resolved ? resolved.get() : path;
}

}  // namespace

FolderShelf::FolderShelf(dht::Clock& clock, dht::Worker& worker, const std::string& folder)
    : clock_(clock), worker_(worker), folder_(absolute_path(folder)) {}

dht::Future<dht::Result<std::string>> FolderShelf::put(std::string text) {
  return worker_.run([folder = folder_, seconds = clock_.unix_seconds(), text = std::move(text)]() mutable {
    std::string path;
    do {
      path = fmt::format("{}/{}{}{}", folder, shelved_prefix, seconds++, shelved_suffix);
    } while (::access(path.c_str(), F_OK) == 0);
    dht::ReplacementFile file(path);
    return file.append(text).and_then([&file] { return file.commit(); }).map([&path] { return path; });
  });
}

std::vector<std::string> FolderShelf::paths() const {
  std::vector<std::string> paths;
  const auto close = [](DIR* open) { ::closedir(open); };
  const std::unique_ptr<DIR, decltype(close)> folder(::opendir(folder_.c_str()), close);
  while (const dirent* entry = folder ? ::readdir(folder.get()) : nullptr) {
    if (const std::string_view name = entry->d_name;
        name.starts_with(shelved_prefix) && name.ends_with(shelved_suffix)) {
      paths.push_back(fmt::format("{}/{}", folder_, name));
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace trihop::resolver
