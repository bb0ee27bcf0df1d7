#include "resolver/admin/socket/channel.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>

#include "dht/net/codec.h"

namespace trihop::resolver::admin {
namespace {

struct FrameHeader {
  static constexpr std::size_t encoded_size = 10;

  std::uint8_t version = protocol_version;
  FrameKind kind{};
  std::uint64_t size = 0;

  static auto fields(auto& self) { return std::tie(self.version, self.kind, self.size); }
};

dht::Descriptor open_unix_socket() {
  return dht::Descriptor(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
}

/// Calls bind or connect. A socket's path may have only 107 bytes, so a longer one is spelt by way of an open folder.
bool call_in_folder(int (*call)(int, const sockaddr*, socklen_t), const dht::Descriptor& socket,
                    const std::string& data_folder) {
  const dht::Descriptor folder(::open(data_folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  sockaddr_un address{.sun_family = AF_UNIX};
  std::string path = socket_path(data_folder);
  if (path.size() >= sizeof address.sun_path) {
    path = socket_path(fmt::format("/proc/self/fd/{}", folder.get()));
  }
  path.copy(address.sun_path, path.size());
  return folder && call(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

}  // namespace

dht::Task<dht::Result<Frame>> read_frame(dht::Socket& socket) {
  static constexpr std::string_view cut_short = "the connection ended early";
  std::array<std::uint8_t, FrameHeader::encoded_size> encoded{};
  if (!co_await socket.read_exactly(encoded)) {
    co_return dht::failure(cut_short);
  }
  const FrameHeader header = *dht::decode<FrameHeader>(encoded);
  if (header.version != protocol_version) {
    co_return dht::failure("the node and this command are different releases of trihop. Use the node's release");
  }
  if (header.size > max_frame_size) {
    co_return dht::failure("a message of {} bytes is past the limit of {}", header.size, max_frame_size);
  }
  Frame frame{header.kind, {}};
  // Memory is touched only as bytes arrive, and a little at a time so that the loop is never held up.
  constexpr std::size_t step = 1 << 20;
  while (frame.body.size() < header.size) {
    const std::size_t filled = frame.body.size();
    if (filled == step) {
      // Not sooner, so that a header alone cannot claim gigabytes.
      frame.body.reserve(header.size);
    }
    frame.body.resize(std::min<std::size_t>(header.size, filled + step));
    if (!co_await socket.read_exactly(std::span(frame.body).subspan(filled))) {
      co_return dht::failure(cut_short);
    }
  }
  co_return frame;
}

dht::Task<bool> write_frame(dht::Socket& socket, FrameKind kind, dht::ByteView body) {
  const dht::Bytes header = dht::encode(FrameHeader{.kind = kind, .size = body.size()});
  if (!co_await socket.write_all(header)) {
    co_return false;
  }
  co_return co_await socket.write_all(body);
}

std::string socket_path(const std::string& data_folder) {
  return data_folder + "/admin.sock";
}

dht::Result<dht::Descriptor> listen_in(const std::string& data_folder) {
  const std::string path = socket_path(data_folder);
  ::unlink(path.c_str());
  dht::Descriptor socket = open_unix_socket();
  // Nobody can connect before listen(), so the socket is private even in a folder that is not.
  if (!call_in_folder(::bind, socket, data_folder) || ::chmod(path.c_str(), 0600) != 0 ||
      ::listen(socket.get(), SOMAXCONN) != 0) {
    return dht::failure("cannot make the socket {}: {}. Give --data a folder on a local disk", path,
                        dht::last_system_error());
  }
  return socket;
}

dht::Result<dht::Descriptor> connect_in(const std::string& data_folder) {
  dht::Descriptor socket = open_unix_socket();
  if (call_in_folder(::connect, socket, data_folder)) {
    return socket;
  }
  if (errno == ENOENT || errno == ECONNREFUSED) {
    return dht::failure(
        "no node is running in {}. Start one with `trihop serve` (the service with `systemctl start trihop`), or give "
        "--data the folder of one that runs",
        data_folder);
  }
  if (errno == EACCES) {
    return dht::failure("the node in {} belongs to another user. Run this command with sudo, or as that user",
                        data_folder);
  }
  return dht::failure("cannot reach the node in {}: {}", data_folder, dht::last_system_error());
}

}  // namespace trihop::resolver::admin
