#pragma once

#include <nlohmann/json.hpp>

#include "tests/process/support/node_process.h"

namespace trihop::testing {

using nlohmann::json;

struct WebReply {
  /// Zero if none came.
  int status = 0;
  std::string head;
  std::string body;

  json data() const { return json::parse(body, nullptr, false); }
};

std::ostream& operator<<(std::ostream& stream, const WebReply& reply);

/// A JSON error with this status, whose message contains the text.
MATCHER_P2(Refuses, status, text, "") {
  return arg.status == status && arg.data().is_object() &&
         arg.data().value("error", "").find(text) != std::string::npos;
}

MATCHER(IsOk, "") {
  return arg.status == 200;
}

/// Calls a node with curl.
struct WebClient {
  WebReply fetch(const std::string& path, const Arguments& options = {}, const std::string& input = "") const;

  /// `path` is below /api/v1.
  WebReply call(const std::string& method, const std::string& path, const std::string& body = "") const;
  WebReply get(const std::string& path) const { return call("GET", path); }

  /// By a bare socket, which saves starting curl. A streamed body stays in its chunks.
  WebReply send_quickly(const std::string& method, const std::string& path, const std::string& body = "") const;

  dht::Address address;
  std::string token;

  /// For tests of many calls: call() uses send_quickly().
  bool is_quick = false;
};

/// Adds --http to the flags of a node that is yet to be started.
dht::Address give_http(NodeProcess& node);

std::string add_token(const NodeProcess& node, const Arguments& arguments);

/// A connection for requests that curl would not send.
class RawConnection {
 public:
  explicit RawConnection(const dht::Address& server);

  void send(std::string_view bytes) const;
  void stop_sending() const { ::shutdown(socket_.get(), SHUT_WR); }

  /// What comes until it contains the text, the connection ends, or eight seconds pass in silence.
  std::string receive_until(std::optional<std::string_view> text) const;

  /// Reads to the end, and says whether the server closed it sooner than it would an idle one.
  bool ends() const;

 private:
  dht::Descriptor socket_;
};

/// A lone node with the zone a.test, and a client that may do anything.
class WebNode : public ::testing::Test {
 public:
  void SetUp() override;

  NodeProcess node;
  WebClient web;
};

}  // namespace trihop::testing
