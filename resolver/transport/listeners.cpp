#include "resolver/transport/listeners.h"

#include <sys/resource.h>

#include <csignal>

#include "dht/io/system_random.h"
#include "resolver/transport/query_thread.h"
#include "resolver/transport/sockets.h"

namespace trihop::resolver {
namespace {

/// Clients must leave descriptors for the store and for peers.
size_t connections_per_thread(const ListenOptions& options) {
  rlimit files{};
  const size_t allowed = ::getrlimit(RLIMIT_NOFILE, &files) == 0 ? files.rlim_cur / 2 : options.max_connections;
  return std::max<size_t>(std::min(options.max_connections, allowed) / options.threads, 1);
}

}  // namespace

Listeners::Listeners(ListenOptions options)
    : options_(std::move(options)),
      limiter_(options_.rate_limit, dht::SystemRandom().next()),
      certificate_(std::make_unique<TlsCertificate>()) {}

Listeners::~Listeners() = default;

wire::Result<std::unique_ptr<Listeners>> Listeners::start(dht::EventLoop& control, ServingState& state,
                                                          Responder& responder, ListenOptions options) {
  // OpenSSL writes to sockets without MSG_NOSIGNAL.
  std::signal(SIGPIPE, SIG_IGN);
  options.threads = std::max<size_t>(options.threads, 1);
  const StreamServer::Limits limits{connections_per_thread(options), options.idle_timeout};
  std::unique_ptr<Listeners> listeners(new Listeners(std::move(options)));
  for (size_t number = 0; number < listeners->options_.threads; ++number) {
    listeners->threads_.push_back(
        std::make_unique<QueryThread>(number, control, state, responder, listeners->limiter_, limits));
  }
  const auto opened = listeners->reload_certificate().and_then([&listeners] { return listeners->open_sockets(); });
  if (!opened) {
    return tl::unexpected(opened.error());
  }
  for (const auto& thread : listeners->threads_) {
    thread->start();
  }
  return listeners;
}

wire::Result<> Listeners::open_sockets() {
  wire::Result<> outcome;
  const auto open = [this, &outcome](SocketKind kind, dht::Address& address, const TlsCertificate* certificate) {
    auto sockets =
        open_shared_sockets(kind, address, threads_.size(), certificate != nullptr ? "--tls-listen" : "--listen");
    if (!sockets && outcome) {
      outcome = tl::unexpected(sockets.error());
    }
    for (size_t number = 0; sockets && number < threads_.size(); ++number) {
      if (kind == SocketKind::udp) {
        threads_[number]->udp().add_socket(std::move((*sockets)[number]), address.is_wildcard());
      } else {
        threads_[number]->streams().add_socket(std::move((*sockets)[number]), certificate);
      }
    }
  };
  for (dht::Address& address : options_.addresses) {
    open(SocketKind::tcp, address, nullptr);
    open(SocketKind::udp, address, nullptr);
  }
  for (dht::Address& address : options_.tls_addresses) {
    open(SocketKind::tcp, address, certificate_.get());
  }
  return outcome;
}

QueryCounts Listeners::counts() const {
  QueryCounts sum;
  for (const auto& thread : threads_) {
    add_counts(sum, thread->counters());
  }
  return sum;
}

void Listeners::drain_names(const NameSampler::Visit& visit) {
  for (const auto& thread : threads_) {
    thread->sampler().drain(visit);
  }
}

wire::Result<> Listeners::reload_certificate() {
  if (options_.tls_addresses.empty()) {
    return {};
  }
  return certificate_->load(options_.certificate_file, options_.key_file);
}

}  // namespace trihop::resolver
