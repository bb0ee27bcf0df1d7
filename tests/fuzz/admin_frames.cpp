// Each frame that is read from an admin connection is the bytes that were sent, and JSON in it prints as JSON.

#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <nlohmann/json.hpp>

#include "dht/io/event_loop.h"
#include "resolver/admin/json_text.h"
#include "resolver/admin/socket/channel.h"
#include "wire/bytes.h"

using namespace trihop;
using namespace trihop::resolver::admin;

namespace {

constexpr std::size_t frame_header_size = 10;

dht::Task<> send_and_hang_up(dht::Socket& socket, dht::ByteView stream) {
  co_await socket.write_all(stream);
  socket.shut_down();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) != 0) {
    std::abort();
  }
  dht::EventLoop loop;
  dht::Socket client(loop, dht::Descriptor(ends[0]));
  dht::Socket node(loop, dht::Descriptor(ends[1]));
  dht::ByteView unread(data, size);
  dht::Scope sender(loop);
  sender.spawn(send_and_hang_up(client, unread));

  while (const dht::Result<Frame> frame = loop.run(read_frame(node))) {
    assert(frame_header_size + frame->body.size() <= unread.size());
    assert(static_cast<std::uint8_t>(frame->kind) == unread[1]);
    assert(std::equal(frame->body.begin(), frame->body.end(), unread.begin() + frame_header_size));
    unread = unread.subspan(frame_header_size + frame->body.size());
    const Json json = parse_json(wire::as_text(frame->body));
    assert(json.is_discarded() || !parse_json(to_text(json)).is_discarded());
  }
  return 0;
}
