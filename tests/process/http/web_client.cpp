#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

WebReply parse_reply(const std::string& text) {
  const std::size_t gap = text.find("\r\n\r\n");
  if (gap == std::string::npos) {
    return {0, text};
  }
  return {std::stoi(text.substr(text.find(' '))), text.substr(0, gap), text.substr(gap + 4)};
}

}  // namespace

std::ostream& operator<<(std::ostream& stream, const WebReply& reply) {
  return stream << reply.head << "\n" << reply.body.substr(0, 1000);
}

WebReply WebClient::fetch(const std::string& path, const Arguments& options, const std::string& input) const {
  Arguments curl = {"curl", "-sS", "--noproxy", "*", "--globoff", "--path-as-is", "--include", "-H", "Expect:"};
  if (!token.empty()) {
    curl = curl + Arguments{"-H", "Authorization: Bearer " + token};
  }
  const Outcome outcome = run(curl + options + Arguments{"http://" + to_string(address) + path}, input);
  return outcome ? parse_reply(outcome.out) : WebReply{0, outcome.errors};
}

WebReply WebClient::call(const std::string& method, const std::string& path, const std::string& body) const {
  if (is_quick) {
    return send_quickly(method, "/api/v1" + path, body);
  }
  const Arguments upload = body.empty() ? Arguments() : Arguments{"--data-binary", "@-"};
  return fetch("/api/v1" + path, Arguments{"-X", method} + upload, body);
}

WebReply WebClient::send_quickly(const std::string& method, const std::string& path, const std::string& body) const {
  const RawConnection connection(address);
  connection.send(fmt::format("{} {} HTTP/1.1\r\nConnection: close\r\n{}Content-Length: {}\r\n\r\n{}", method, path,
                              token.empty() ? "" : "Authorization: Bearer " + token + "\r\n", body.size(), body));
  connection.stop_sending();
  return parse_reply(connection.receive_until(std::nullopt));
}

dht::Address give_http(NodeProcess& node) {
  const dht::Address address = loopback(free_port());
  node.flags = node.flags + Arguments{"--http", to_string(address)};
  return address;
}

std::string add_token(const NodeProcess& node, const Arguments& arguments) {
  const Outcome made = node.run(Arguments{"token", "add"} + arguments);
  EXPECT_THAT(made, Succeeds());
  return made.out.substr(0, made.out.find('\n'));
}

RawConnection::RawConnection(const dht::Address& server) : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const timeval patience{.tv_sec = 8};
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  sockaddr_storage address{};
  const unsigned size = server.to_socket(address);
  EXPECT_EQ(::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), size), 0);
}

void RawConnection::send(std::string_view bytes) const {
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::string RawConnection::receive_until(std::optional<std::string_view> text) const {
  std::string received;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 1; size > 0 && (!text || received.find(*text) == std::string::npos);) {
    size = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
    received.append(buffer.data(), std::max<ssize_t>(size, 0));
  }
  return received;
}

bool RawConnection::ends() const {
  std::array<char, 4096> buffer{};
  ssize_t size = 1;
  while (size > 0) {
    size = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
  }
  return size == 0 || errno == ECONNRESET;
}

void WebNode::SetUp() {
  TRIHOP_REQUIRE_PROGRAM("curl");
  web.address = give_http(node);
  ASSERT_TRUE(node.start() && node.import(numbered_zone("a.test", 1)));
  web.token = add_token(node, {"full"});
}

}  // namespace trihop::testing
