#include "resolver/daemon/listening_check.h"

#include "resolver/transport/sockets.h"
#include "resolver/transport/stream/tls_certificate.h"

namespace trihop::resolver {

dht::Result<> check_listening_can_work(const ListenOptions& listen) {
  dht::Result<> outcome;
  if (!listen.tls_addresses.empty()) {
    outcome = TlsCertificate().load(listen.certificate_file, listen.key_file);
  }
  // They are all open at once, since addresses may clash with each other, and there may be too many.
  std::vector<std::vector<dht::Descriptor>> sockets;
  const auto open = [&](SocketKind kind, dht::Address address, std::string_view flag) {
    outcome = outcome.and_then([&] {
      return open_shared_sockets(kind, address, std::max<size_t>(listen.threads, 1), flag)
          .map([&sockets](std::vector<dht::Descriptor> opened) { sockets.push_back(std::move(opened)); });
    });
  };
  for (const dht::Address& address : listen.addresses) {
    open(SocketKind::udp, address, "--listen");
    open(SocketKind::tcp, address, "--listen");
  }
  for (const dht::Address& address : listen.tls_addresses) {
    open(SocketKind::tcp, address, "--tls-listen");
  }
  return outcome;
}

}  // namespace trihop::resolver
