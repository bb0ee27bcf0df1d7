// Whatever a client sends, its connection ends, and what is taken from it keeps to the limits and to the routes.

#include <sys/socket.h>

#include <array>
#include <cassert>
#include <nlohmann/json.hpp>

#include "dht/io/socket.h"
#include "resolver/admin/api/routes.h"
#include "resolver/transport/http/connection.h"

using namespace trihop;
using namespace trihop::resolver::http;

namespace {

constexpr std::size_t body_limit = 512;

dht::Task<> send_and_listen(dht::Socket& socket, dht::ByteView stream) {
  co_await socket.write_all(stream);
  ::shutdown(socket.number(), SHUT_WR);
  std::array<std::uint8_t, 256> ignored{};
  for (bool is_open = true; is_open;) {
    is_open = co_await socket.read_exactly(ignored);
  }
}

dht::Task<Response> check_request(Exchange& exchange) {
  const Request& request = exchange.request();
  const auto route = find_route(request.method, request.path);
  if (!route) {
    co_return route.error();
  }
  const auto body = co_await exchange.read_body(body_limit);
  if (!body) {
    co_return body.error();
  }
  assert(body->size() <= body_limit);
  const auto arguments = read_arguments(**route, request, *body);
  assert(!arguments || (arguments->is_object() && !arguments->contains("zone")));
  co_await exchange.stream(json_type, *body);
  co_return Response{arguments ? Status::ok : Status::bad_request};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()) != 0) {
    std::abort();
  }
  dht::EventLoop loop;
  dht::Socket client(loop, dht::Descriptor(ends[0]));
  dht::Turns handshakes(loop);
  Connection connection(loop, resolver::Channel(dht::Descriptor(ends[1]), resolver::TlsSession(nullptr, nullptr)),
                        handshakes);
  dht::Scope sender(loop);
  sender.spawn(send_and_listen(client, {data, size}));
  const Handler handler = check_request;
  loop.run(connection.serve(handler));
  return 0;
}
