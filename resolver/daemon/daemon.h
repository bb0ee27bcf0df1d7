#pragma once

#include "resolver/daemon/serve_options.h"

namespace trihop::resolver {

/// The `trihop serve` process. This thread becomes the node's control thread. It returns on SIGTERM or SIGINT, after
/// `trihop leave`, or if the node cannot start. SIGHUP reloads zone files and the TLS certificate, and reopens the
/// query log.
dht::Result<> run_daemon(const ServeOptions& options);

}  // namespace trihop::resolver
