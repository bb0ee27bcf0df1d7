#pragma once

#include "dht/runtime/clock.h"
#include "dht/runtime/worker.h"
#include "resolver/node/shelf.h"

namespace trihop::resolver {

/// Files in the data folder, named set-aside-SECONDS.zone and private to the user.
class FolderShelf final : public Shelf {
 public:
  FolderShelf(dht::Clock& clock, dht::Worker& worker, const std::string& folder);

  dht::Future<dht::Result<std::string>> put(std::string text) override;
  std::vector<std::string> paths() const override;

 private:
  dht::Clock& clock_;
  dht::Worker& worker_;
  std::string folder_;
};

}  // namespace trihop::resolver
