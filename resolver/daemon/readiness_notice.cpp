#include "resolver/daemon/readiness_notice.h"

#include <sys/socket.h>
#include <sys/un.h>

#include <cstddef>
#include <cstdlib>
#include <string_view>

#include "dht/io/descriptor.h"
#include "dht/runtime/log.h"

namespace trihop::resolver {

void tell_systemd_of_readiness() {
  const char* path = std::getenv("NOTIFY_SOCKET");
  if (path == nullptr || *path == '\0') {
    return;
  }
  sockaddr_un address{.sun_family = AF_UNIX};
  const std::size_t path_size = std::string_view(path).copy(address.sun_path, sizeof address.sun_path);
  if (*path == '@') {
    // A name in the abstract namespace.
    address.sun_path[0] = '\0';
  }
  constexpr std::string_view notice = "READY=1";
  const dht::Descriptor socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (::sendto(socket.get(), notice.data(), notice.size(), 0, reinterpret_cast<const sockaddr*>(&address),
               offsetof(sockaddr_un, sun_path) + path_size) < 0) {
    dht::log::warning("cannot tell systemd at {} that this node is ready: {}", path, dht::last_system_error());
  }
}

}  // namespace trihop::resolver
