#pragma once

#include "dht/io/socket.h"
#include "resolver/admin/observe/query_log.h"
#include "resolver/node/node_options.h"
#include "resolver/transport/http/options.h"
#include "resolver/transport/listeners.h"

namespace trihop::resolver {

struct ZoneFile {
  /// Without it, the SOA's owner or the file's name gives it.
  std::optional<wire::Name> origin;
  std::string path;
};

/// The options of `trihop serve`.
struct ServeOptions {
  /// This release, for metrics and `status`.
  std::string version;

  std::string data_folder;

  /// Where to listen for peers, if not at the address at which they reach the node.
  dht::Address cluster_listen;

  /// Needed if the node has an address for peers.
  std::string secret_file;

  /// They are looked up at start, and become the node's seeds.
  std::vector<dht::HostAndPort> seeds;

  NodeOptions node;
  ListenOptions listen;
  http::HttpOptions http;
  std::string nsid;
  observe::QueryLogOptions query_log;
  std::vector<ZoneFile> zone_files;
};

}  // namespace trihop::resolver
