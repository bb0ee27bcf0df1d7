#include "tests/process/support/dns_client.h"

#include <poll.h>
#include <sys/socket.h>

#include "dht/io/descriptor.h"
#include "wire/text/record_text.h"

namespace trihop::testing {

std::optional<wire::Message> exchange(const dht::Address& server, const wire::Message& query,
                                      std::chrono::milliseconds timeout) {
  sockaddr_storage address{};
  const socklen_t address_size = server.to_socket(address);
  const dht::Descriptor udp(socket(address.ss_family, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  wire::Bytes packet = query.to_wire();
  pollfd waiting{.fd = udp.get(), .events = POLLIN};
  if (connect(udp.get(), reinterpret_cast<const sockaddr*>(&address), address_size) != 0 ||
      send(udp.get(), packet.data(), packet.size(), 0) < 0 || poll(&waiting, 1, timeout.count()) != 1) {
    return std::nullopt;
  }
  packet.resize(wire::max_message_size);
  packet.resize(std::max<ssize_t>(recv(udp.get(), packet.data(), packet.size(), 0), 0));
  const wire::Result<wire::Message> response = wire::Message::parse(packet);
  return response ? std::optional(*response) : std::nullopt;
}

std::string ask(const dht::Address& server, std::string_view name, wire::RrType type) {
  wire::Message query = wire::Message::query(wire::Name::from_text(name).value(), type);
  query.header.rd = true;
  const std::optional<wire::Message> response = exchange(server, query);
  if (!response) {
    return "no response";
  }
  std::string summary;
  for (const wire::Record& record : response->answers) {
    summary += (summary.empty() ? "" : ", ") + wire::rdata_text(record.type, record.rdata);
  }
  return summary.empty() ? fmt::format("{}", response->header.rcode) : summary;
}

std::string numbered_zone(std::string_view origin, unsigned serial, unsigned names) {
  std::string text = fmt::format(
      "$ORIGIN {0}.\n$TTL 300\n@ SOA ns admin {1} 7200 900 1209600 300\n@ NS ns\nns A 192.0.2.53\nwww A 192.0.2.{1}\n",
      origin, serial);
  for (unsigned number = 0; number < names; ++number) {
    text += fmt::format("h{0} TXT \"{0} of {1}\"\n", number, serial);
  }
  return text;
}

}  // namespace trihop::testing
