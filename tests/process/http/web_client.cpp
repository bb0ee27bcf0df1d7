#include "tests/process/http/web_client.h"

namespace trihop::testing {

std::ostream& operator<<(std::ostream& stream, const WebReply& reply) {
  return stream << reply.head << "\n" << reply.body.substr(0, 1000);
}

WebReply WebClient::fetch(const std::string& path, const Arguments& options, const std::string& input) const {
  Arguments curl = {"curl", "-sS", "--noproxy", "*", "--globoff", "--path-as-is", "--include", "-H", "Expect:"};
  if (!token.empty()) {
    curl = curl + Arguments{"-H", "Authorization: Bearer " + token};
  }
  const Outcome outcome = run(curl + options + Arguments{"http://" + to_string(address) + path}, input);
  const std::size_t gap = outcome.out.find("\r\n\r\n");
  if (!outcome || gap == std::string::npos) {
    return {0, outcome.errors};
  }
  return {std::stoi(outcome.out.substr(outcome.out.find(' '))), outcome.out.substr(0, gap),
          outcome.out.substr(gap + 4)};
}

WebReply WebClient::call(const std::string& method, const std::string& path, const std::string& body) const {
  const Arguments upload = body.empty() ? Arguments() : Arguments{"--data-binary", "@-"};
  return fetch("/api/v1" + path, Arguments{"-X", method} + upload, body);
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
  const timeval patience{.tv_sec = 5};
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  sockaddr_storage address{};
  const unsigned size = server.to_socket(address);
  EXPECT_EQ(::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&address), size), 0);
}

void RawConnection::send(std::string_view bytes) const {
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

std::string RawConnection::receive_until(std::string_view text) const {
  std::string received;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 1; size > 0 && received.find(text) == std::string::npos;) {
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
