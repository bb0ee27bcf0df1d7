#pragma once

#include "dht/io/data_folder.h"
#include "dht/io/sqlite/sqlite_disk.h"
#include "dht/io/system_random.h"
#include "dht/net/network.h"
#include "dht/runtime/environment.h"
#include "resolver/daemon/serve_options.h"

namespace trihop::resolver {

/// The real things behind a node's Environment: its locked folder, its store, its peer port and its worker.
class Platform {
 public:
  static dht::Result<std::unique_ptr<Platform>> open(dht::EventLoop& loop, const ServeOptions& options);

  dht::Environment environment() { return {loop_, random_, *network_, *store_.disk, worker_}; }

  /// What the store held when it was opened.
  dht::DiskContents take_contents() { return std::move(store_.contents); }

 private:
  Platform(dht::EventLoop& loop, dht::DataFolder folder, std::unique_ptr<dht::Network> network,
           dht::SqliteDisk::Opened store);

  dht::EventLoop& loop_;
  dht::DataFolder folder_;
  std::unique_ptr<dht::Network> network_;
  dht::SqliteDisk::Opened store_;
  dht::SystemRandom random_;
  dht::ThreadWorker worker_;
};

}  // namespace trihop::resolver
