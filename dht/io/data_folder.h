#pragma once

#include <string>

#include "dht/io/descriptor.h"
#include "dht/result.h"

namespace trihop::dht {

/// Sole use of a node's folder, which lasts until this object or its process is gone.
class DataFolder {
 public:
  /// Makes the folder, private to the user, if it is missing.
  static Result<DataFolder> lock(const std::string& path);

  const std::string& path() const { return path_; }
  std::string store_path() const { return path_ + "/store.sqlite"; }

 private:
  DataFolder(std::string path, Descriptor lock) : path_(std::move(path)), lock_(std::move(lock)) {}

  std::string path_;
  Descriptor lock_;
};

}  // namespace trihop::dht
