#pragma once

#include <string>
#include <vector>

#include "dht/result.h"
#include "dht/runtime/future.h"

namespace trihop::resolver {

/// Where a node leaves the writes that it has had to give up, until an operator takes them away.
class Shelf {
 public:
  virtual ~Shelf() = default;

  /// Syncs the text as a new file, and gives its path.
  virtual dht::Future<dht::Result<std::string>> put(std::string text) = 0;

  virtual std::vector<std::string> paths() const = 0;
};

}  // namespace trihop::resolver
