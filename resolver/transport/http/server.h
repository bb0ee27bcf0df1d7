#pragma once

#include <set>

#include "dht/io/socket.h"
#include "dht/runtime/turns.h"
#include "resolver/transport/http/exchange.h"
#include "resolver/transport/http/options.h"
#include "resolver/transport/stream/tls_certificate.h"

namespace trihop::resolver::http {

class Connection;

/// Serves HTTP/1.1, plain or in TLS, within the bounds of limits.h. It all runs on the loop that it is given.
class Server {
 public:
  Server(dht::EventLoop& loop, Handler handler);

  /// A failure says which address or file is at fault, and what to do.
  dht::Result<> listen(const HttpOptions& options, std::string certificate_file, std::string key_file);

  /// For new connections. After a failure the old certificate stays in use.
  dht::Result<> reload_certificate();

  /// Takes no more requests, and waits for those in progress, but for no longer than `patience`.
  dht::Task<> drain(dht::Duration patience);

 private:
  dht::Result<> listen_at(const dht::Address& address, bool uses_tls);
  dht::Task<> accept_from(dht::Descriptor listener, bool uses_tls);
  dht::Task<> make_room();
  dht::Task<> serve(dht::Descriptor socket, bool uses_tls);

  dht::EventLoop& loop_;
  Handler handler_;
  std::string certificate_file_;
  std::string key_file_;
  TlsCertificate certificate_{"http/1.1"};
  dht::Turns handshakes_{loop_};
  std::set<Connection*> open_;
  dht::Scope connections_;
  dht::Scope acceptors_;
};

}  // namespace trihop::resolver::http
