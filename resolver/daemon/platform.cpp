#include "resolver/daemon/platform.h"

#include "dht/io/null_network.h"
#include "dht/io/tls/secret.h"
#include "dht/io/tls/tls_network.h"

namespace trihop::resolver {
namespace {

dht::Result<std::unique_ptr<dht::Network>> open_network(dht::EventLoop& loop, const ServeOptions& options) {
  const dht::Address& address = options.node.cluster.enrolment.address;
  if (!address) {
    return std::make_unique<dht::NullNetwork>(loop);
  }
  if (address.is_wildcard()) {
    return dht::failure("peers cannot reach this node at {}. Give --cluster one of this machine's own addresses",
                        to_string(address));
  }
  const dht::Address& local = options.cluster_listen ? options.cluster_listen : address;
  return dht::read_secret_file(options.secret_file).and_then([&](const std::string& secret) {
    return dht::TlsNetwork::open(loop, {.address = local, .secret = secret});
  });
}

}  // namespace

dht::Result<std::unique_ptr<Platform>> Platform::open(dht::EventLoop& loop, const ServeOptions& options) {
  dht::Result<dht::DataFolder> folder = dht::DataFolder::lock(options.data_folder);
  if (!folder) {
    return tl::unexpected(folder.error());
  }
  dht::Result<std::unique_ptr<dht::Network>> network = open_network(loop, options);
  if (!network) {
    return tl::unexpected(network.error());
  }
  dht::Result<dht::SqliteDisk::Opened> store = dht::SqliteDisk::open(loop, folder->store_path());
  if (!store) {
    return tl::unexpected(store.error());
  }
  return std::unique_ptr<Platform>(new Platform(loop, std::move(*folder), std::move(*network), std::move(*store)));
}

Platform::Platform(dht::EventLoop& loop, dht::DataFolder folder, std::unique_ptr<dht::Network> network,
                   dht::SqliteDisk::Opened store)
    : loop_(loop), folder_(std::move(folder)), network_(std::move(network)), store_(std::move(store)), worker_(loop) {}

}  // namespace trihop::resolver
