#include <sys/socket.h>

#include <nlohmann/json.hpp>

#include "dht/io/descriptor.h"
#include "tests/process/updates/keyed_node.h"
#include "wire/text/record_text.h"
#include "zonefile/key_file.h"

namespace trihop::testing {
namespace {

wire::Bytes signed_update(const wire::TsigKey& key, std::string_view change) {
  const wire::Name apex = wire::Name::from_text("example.test").value();
  wire::Message message = wire::Message::query(apex, RrType::soa);
  message.header.opcode = wire::Opcode::update;
  message.authority.push_back(wire::parse_record(change, apex, 0).value());
  wire::Bytes packet = message.to_wire();
  wire::TsigClient(key).sign(packet, std::time(nullptr));
  return packet;
}

/// Sends the very bytes, by SOCK_DGRAM or SOCK_STREAM, and gives the response code.
std::string rcode_for(const NodeProcess& node, const wire::Bytes& packet, int socket_type) {
  wire::Bytes framed;
  if (socket_type == SOCK_STREAM) {
    wire::append_u16(framed, packet.size());
  }
  const size_t prefix_size = framed.size();
  wire::append(framed, packet);
  sockaddr_storage address{};
  const socklen_t address_size = node.dns.to_socket(address);
  const dht::Descriptor client(socket(address.ss_family, socket_type | SOCK_CLOEXEC, 0));
  const timeval patience{.tv_sec = 30};
  wire::Bytes head(prefix_size + wire::header_size);
  if (setsockopt(client.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) != 0 ||
      connect(client.get(), reinterpret_cast<const sockaddr*>(&address), address_size) != 0 ||
      send(client.get(), framed.data(), framed.size(), 0) < 0 ||
      recv(client.get(), head.data(), head.size(), MSG_WAITALL) != std::ssize(head)) {
    return "no response";
  }
  return to_text(wire::Header::load(&head[prefix_size]).rcode);
}

TEST(UpdateCopies, ChangeNothingAtAnyNodeAfterEveryNodeWasKilled) {
  ProcessCluster cluster;
  ASSERT_TRUE(cluster.grow(3));
  ASSERT_TRUE(eventually([&] {
    return nlohmann::json::parse(cluster[0].run({"status", "--json"}).out)["level"] == 2;
  }));
  ASSERT_THAT(cluster[0].import(numbered_zone("example.test", 1)), Succeeds());
  const std::string key_file = add_key(cluster[0], "robot");
  const wire::TsigKey key = zonefile::parse_key_file(contents_of(key_file)).value().at(0);
  ASSERT_THAT(cluster[0].run({"zone", "set", "example.test", "--update-key", "robot"}), Succeeds());
  const wire::Bytes adding = signed_update(key, "brief 60 A 192.0.2.9");
  ASSERT_EQ(rcode_for(cluster[0], adding, SOCK_DGRAM), "NOERROR");
  ASSERT_EQ(cluster[1].ask("brief.example.test"), "192.0.2.9");
  ASSERT_EQ(rcode_for(cluster[1], signed_update(key, "brief ANY ANY"), SOCK_DGRAM), "NOERROR");
  ASSERT_THAT(cluster[0].run({"key", "import", key_file, "--replace"}), Succeeds());

  for (NodeProcess& node : cluster) {
    node.stop();
  }
  for (NodeProcess& node : cluster) {
    node.launch();
  }
  ASSERT_TRUE(cluster.settles());
  for (const NodeProcess& node : cluster) {
    EXPECT_EQ(rcode_for(node, adding, SOCK_DGRAM), "NOERROR");
    EXPECT_EQ(rcode_for(node, adding, SOCK_STREAM), "NOERROR");
    EXPECT_EQ(node.ask("brief.example.test"), "NXDOMAIN");
  }
}

}  // namespace
}  // namespace trihop::testing
