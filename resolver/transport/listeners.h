#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dht/io/event_loop.h"
#include "resolver/query/pipeline/responder.h"
#include "resolver/transport/query_counts.h"
#include "resolver/transport/rate_limiter.h"

namespace trihop::resolver {

class QueryThread;
class TlsCertificate;

struct ListenOptions {
  /// For UDP and TCP (--listen). Port 0 takes any free one.
  std::vector<dht::Address> addresses;
  /// For DNS over TLS (--tls-listen), with a certificate chain (--tls-cert) and its key (--tls-key) in PEM files.
  std::vector<dht::Address> tls_addresses;
  std::string certificate_file;
  std::string key_file;

  size_t threads = 1;
  RateLimit rate_limit;
  /// Over all threads; lowered to half the open-file limit if that is less. One more pushes out the idlest connection
  /// of the client that has most.
  size_t max_connections = 8192;
  dht::Duration idle_timeout = stream_idle_timeout;
};

/// The query threads, each with its own event loop and sockets. They answer what is warm, and hand the rest to the
/// Responder. Use and destroy this on the control thread; destroying it stops them, and cancels what they handed over.
class Listeners {
 public:
  /// A failure says which address or file is at fault, and what to do.
  static wire::Result<std::unique_ptr<Listeners>> start(dht::EventLoop& control, ServingState& state,
                                                        Responder& responder, ListenOptions options);
  ~Listeners();

  /// With the ports that were really bound.
  const ListenOptions& options() const { return options_; }

  QueryCounts counts() const;

  /// Hands over the names that were sampled since the last call, each with the number of queries that it stands for.
  void drain_names(const std::function<void(wire::NameView name, uint64_t queries)>& visit);

  /// Reads the certificate and key again, for new connections. After a failure the old ones stay in use.
  wire::Result<> reload_certificate();

 private:
  explicit Listeners(ListenOptions options);

  wire::Result<> open_sockets();

  ListenOptions options_;
  RateLimiter limiter_;
  std::unique_ptr<TlsCertificate> certificate_;
  std::vector<std::unique_ptr<QueryThread>> threads_;
};

}  // namespace trihop::resolver
