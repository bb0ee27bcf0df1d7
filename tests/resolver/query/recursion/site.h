#pragma once

#include <gtest/gtest.h>

#include "resolver/node/sim/simulated_cluster.h"
#include "resolver/query/recursion/forward/upstream.h"

namespace trihop::resolver {

using namespace std::chrono_literals;

/// The DNS servers outside a simulated cluster.
class FakeServers final : public Upstream {
 public:
  struct Server {
    /// Fills in the response. Without it, every name has the address 192.0.2.7.
    std::function<void(const wire::Message& query, wire::Message& response)> respond;
    uint32_t ttl = 300;
    dht::Duration delay = 10ms;
    bool is_silent = false;

    /// If set, the server forwards to this node.
    Node* forwards_to = nullptr;

    std::vector<wire::Message> queries;
  };

  explicit FakeServers(dht::Clock& clock) : clock_(clock) {}

  /// The server on port 53 of this address.
  Server& operator[](std::string_view ip) { return servers_[dht::Address::parse(ip, dns_port).value()]; }

  dht::Task<wire::Result<wire::Message>> exchange(dht::Address address, wire::Message query) override;

 private:
  dht::Clock& clock_;
  std::map<dht::Address, Server> servers_;
};

std::vector<wire::Record> records(std::initializer_list<std::string> lines);

/// The data of the answers, joined by ", ", or else the response code.
std::string summary(const wire::Message& response);

/// A simulated cluster that forwards.
class Site : public testing::Test {
 protected:
  static constexpr std::string_view first = "198.51.100.1";
  static constexpr std::string_view second = "198.51.100.2";

  void start(size_t nodes, std::initializer_list<std::string_view> rules = {first});
  void host(std::string_view zone_text);

  static wire::Message query(std::string_view name, wire::RrType type = wire::RrType::a);
  dht::Task<wire::Message> send(size_t node, wire::Message query, std::string client = "127.0.0.1");
  wire::Message resolve(size_t node, std::string_view name) { return cluster_.finish(send(node, query(name))); }
  std::string ask(size_t node, std::string_view name) { return summary(resolve(node, name)); }

  /// As a query thread does. Nothing if it would leave the query to the control thread.
  std::optional<wire::Message> ask_warm(size_t node, const wire::Message& query, size_t room = 1232);

  size_t home_of(std::string_view name);
  size_t upstream_queries() { return servers_[first].queries.size(); }
  void run_for(dht::Duration span) { cluster_.simulator().run_for(span); }
  dht::Instant now() { return cluster_.simulator().now(); }

  SimulatedCluster cluster_{1};
  FakeServers servers_{cluster_.simulator()};
};

}  // namespace trihop::resolver
