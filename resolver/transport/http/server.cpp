#include "resolver/transport/http/server.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include "dht/runtime/log.h"
#include "resolver/transport/http/connection.h"
#include "resolver/transport/http/limits.h"

namespace trihop::resolver::http {
namespace {

/// How soon a newcomer looks again for an idle connection, when all were being served.
constexpr dht::Duration room_check_interval = std::chrono::milliseconds(100);

}  // namespace

Server::Server(dht::EventLoop& loop, Handler handler)
    : loop_(loop), handler_(std::move(handler)), connections_(loop), acceptors_(loop) {}

dht::Result<> Server::listen(const HttpOptions& options, std::string certificate_file, std::string key_file) {
  if (!options.tls_addresses.empty()) {
    certificate_file_ = std::move(certificate_file);
    key_file_ = std::move(key_file);
  }
  dht::Result<> outcome = reload_certificate();
  for (const dht::Address& address : options.addresses) {
    outcome = outcome.and_then([&] { return listen_at(address, false); });
  }
  for (const dht::Address& address : options.tls_addresses) {
    outcome = outcome.and_then([&] { return listen_at(address, true); });
  }
  return outcome;
}

dht::Result<> Server::reload_certificate() {
  return certificate_file_.empty() ? dht::Result<>() : certificate_.load(certificate_file_, key_file_);
}

dht::Task<> Server::drain(dht::Duration patience) {
  acceptors_.cancel();
  for (Connection* connection : open_) {
    connection->take_no_more();
  }
  const dht::Instant deadline = loop_.now() + patience;
  while (!connections_.empty() && loop_.now() < deadline) {
    co_await connections_.task_ended().wait_until(deadline);
  }
  connections_.cancel();
  open_.clear();
}

dht::Result<> Server::listen_at(const dht::Address& address, bool uses_tls) {
  return dht::listen_on_tcp(address, uses_tls ? "--https" : "--http").map([&](dht::Descriptor listener) {
    dht::log::info("the dashboard, API and metrics are at {}://{}/", uses_tls ? "https" : "http", to_string(address));
    if (!uses_tls && !address.is_loopback()) {
      dht::log::warning("--http {} takes tokens unencrypted; use --https unless the network is trusted",
                        to_string(address));
    }
    acceptors_.spawn(accept_from(std::move(listener), uses_tls));
  });
}

dht::Task<> Server::accept_from(dht::Descriptor listener, bool uses_tls) {
  dht::Socket listening(loop_, std::move(listener));
  while (true) {
    dht::Descriptor socket = co_await listening.accept();
    co_await make_room();
    connections_.spawn(serve(std::move(socket), uses_tls));
  }
}

dht::Task<> Server::make_room() {
  while (open_.size() >= max_connections) {
    const auto idle_since = [](const auto& connection) {
      return connection->idle_since().value_or(dht::Instant::max());
    };
    Connection& idlest = **std::ranges::min_element(open_, {}, idle_since);
    if (idlest.idle_since()) {
      idlest.take_no_more();
    }
    co_await connections_.task_ended().wait_for(room_check_interval);
  }
}

dht::Task<> Server::serve(dht::Descriptor socket, bool uses_tls) {
  socket.set_option(IPPROTO_TCP, TCP_NODELAY, 1);
  TlsSession session(nullptr, nullptr);
  if (uses_tls) {
    session = certificate_.accept(socket.get());
    if (!session) {
      co_return;
    }
  }
  Connection connection(loop_, Channel(std::move(socket), std::move(session)), handshakes_);
  open_.insert(&connection);
  co_await connection.serve(handler_);
  open_.erase(&connection);
}

}  // namespace trihop::resolver::http
