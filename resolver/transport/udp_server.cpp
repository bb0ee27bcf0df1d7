#include "resolver/transport/udp_server.h"

#include <netinet/in.h>
#include <sys/socket.h>

namespace trihop::resolver {
namespace {

/// Past this, a larger batch saves little of a system call's cost, and delays its first response.
constexpr size_t udp_batch_size = 64;

/// A socket gives way to the rest of the loop after this many full batches.
constexpr size_t udp_batches_per_turn = 8;

/// A longer request is cut short, and so gets FORMERR. The odd cache line keeps buffers out of each other's cache sets.
constexpr size_t udp_request_room = 4096 + 64;

void send_datagrams(int socket, std::span<mmsghdr> messages) {
  while (!messages.empty()) {
    const int sent = ::sendmmsg(socket, messages.data(), messages.size(), 0);
    if (sent < 0 && errno == EAGAIN) {
      return;
    }
    // Any other error is the first message's own, such as an address with no route.
    messages = messages.subspan(std::max(sent, 1));
  }
}

}  // namespace

struct UdpServer::Endpoint {
  dht::Descriptor socket;
  bool is_wildcard;
};

/// Where a request came from and, on a wildcard address, where it went to.
struct UdpServer::ReturnPath {
  /// Turns what the kernel said of the request into the source of the response. The routing table picks the interface.
  void note(const msghdr& received) {
    peer_size = received.msg_namelen;
    control_size = received.msg_controllen;
    cmsghdr* header = CMSG_FIRSTHDR(&received);
    if (header == nullptr) {
      return;
    }
    if (header->cmsg_level == IPPROTO_IP) {
      reinterpret_cast<in_pktinfo*>(CMSG_DATA(header))->ipi_ifindex = 0;
    } else if (auto* local = reinterpret_cast<in6_pktinfo*>(CMSG_DATA(header));
               !IN6_IS_ADDR_LINKLOCAL(&local->ipi6_addr)) {
      local->ipi6_ifindex = 0;
    }
  }

  /// In place, because GCC would copy a returned header with loads that must wait for the stores before them.
  void describe(msghdr& message, iovec& payload) {
    message.msg_name = &peer;
    message.msg_namelen = peer_size;
    message.msg_iov = &payload;
    message.msg_iovlen = 1;
    message.msg_control = control_size > 0 ? control.data() : nullptr;
    message.msg_controllen = control_size;
  }

  sockaddr_in6 peer;
  socklen_t peer_size;
  size_t control_size;
  alignas(cmsghdr) std::array<uint8_t, CMSG_SPACE(sizeof(in6_pktinfo))> control;
};

struct UdpServer::Batch {
  Batch() {
    for (size_t place = 0; place < udp_batch_size; ++place) {
      request_payloads[place] = {requests[place].data(), requests[place].size()};
      slots[place].buffer = responses[place].data();
    }
  }

  /// Undoes what the last call wrote into the headers that it used.
  void prepare(bool for_wildcard) {
    const size_t count = std::exchange(is_for_wildcard, for_wildcard) == for_wildcard ? used : udp_batch_size;
    for (size_t place = 0; place < count; ++place) {
      ReturnPath& path = paths[place];
      path.peer_size = sizeof path.peer;
      path.control_size = for_wildcard ? path.control.size() : 0;
      path.describe(incoming[place].msg_hdr, request_payloads[place]);
    }
  }

  size_t used = udp_batch_size;
  bool is_for_wildcard = false;
  std::array<mmsghdr, udp_batch_size> incoming;
  std::array<mmsghdr, udp_batch_size> outgoing;
  std::array<iovec, udp_batch_size> request_payloads;
  std::array<iovec, udp_batch_size> response_payloads;
  std::array<ReturnPath, udp_batch_size> paths;
  std::array<QuerySlot, udp_batch_size> slots;
  alignas(64) std::array<std::array<uint8_t, udp_request_room>, udp_batch_size> requests;
  std::array<std::array<uint8_t, wire::default_udp_size>, udp_batch_size> responses;
};

UdpServer::UdpServer(dht::EventLoop& loop, Dispatcher& dispatcher, RateLimiter& limiter)
    : loop_(loop), dispatcher_(dispatcher), limiter_(limiter), batch_(std::make_unique<Batch>()) {}

UdpServer::~UdpServer() = default;

void UdpServer::add_socket(dht::Descriptor socket, bool is_wildcard) {
  const Endpoint& endpoint =
      *endpoints_.emplace_back(std::make_unique<Endpoint>(Endpoint{std::move(socket), is_wildcard}));
  loop_.watch_busy_socket(endpoint.socket.get(), [this, &endpoint] { serve(endpoint); });
}

void UdpServer::take_turn() {
  for (const auto& endpoint : endpoints_) {
    serve(*endpoint);
  }
}

void UdpServer::serve(const Endpoint& endpoint) {
  size_t count = udp_batch_size;
  for (size_t round = 0; round < udp_batches_per_turn && count == udp_batch_size; ++round) {
    count = receive(endpoint);
    if (count > 0) {
      answer(endpoint, count);
    }
  }
}

size_t UdpServer::receive(const Endpoint& endpoint) {
  Batch& batch = *batch_;
  batch.prepare(endpoint.is_wildcard);
  batch.used = std::max(::recvmmsg(endpoint.socket.get(), batch.incoming.data(), udp_batch_size, 0, nullptr), 0);
  for (size_t place = 0; place < batch.used; ++place) {
    ReturnPath& path = batch.paths[place];
    path.note(batch.incoming[place].msg_hdr);
    QuerySlot& slot = batch.slots[place];
    slot.packet = {batch.requests[place].data(), batch.incoming[place].msg_len};
    slot.client.address = dht::Address::from_socket(reinterpret_cast<const sockaddr&>(path.peer));
  }
  return batch.used;
}

void UdpServer::answer(const Endpoint& endpoint, size_t count) {
  Batch& batch = *batch_;
  const dht::Instant now = dispatcher_.answer(std::span(batch.slots).first(count));
  size_t ready = 0;
  for (size_t place = 0; place < count; ++place) {
    QuerySlot& slot = batch.slots[place];
    if (slot.outcome == QuerySlot::Outcome::cold) {
      hand_over(endpoint, slot, batch.paths[place]);
    }
    if (slot.outcome != QuerySlot::Outcome::answered) {
      continue;
    }
    const size_t size = slot.client_is_trusted ? slot.response_size
                                               : apply_limit(slot.client.address, {slot.buffer, slot.response_size},
                                                             slot.wildcard_zone, now);
    if (size > 0) {
      batch.response_payloads[ready] = {slot.buffer, size};
      batch.paths[place].describe(batch.outgoing[ready].msg_hdr, batch.response_payloads[ready]);
      ++ready;
    }
  }
  send_datagrams(endpoint.socket.get(), std::span(batch.outgoing).first(ready));
}

void UdpServer::hand_over(const Endpoint& endpoint, QuerySlot& slot, const ReturnPath& path) {
  auto send = [this, &endpoint, path = path, client = slot.client.address, is_trusted = slot.client_is_trusted,
               wildcard_zone = slot.wildcard_zone](wire::Bytes response) mutable {
    iovec payload{response.data(), response.size()};
    if (!response.empty() && !is_trusted) {
      payload.iov_len = apply_limit(client, response, wildcard_zone, loop_.now());
    }
    if (payload.iov_len > 0) {
      mmsghdr message{};
      path.describe(message.msg_hdr, payload);
      send_datagrams(endpoint.socket.get(), {&message, 1});
    }
  };
  dispatcher_.hand_over(slot, {.on_response = send});
}

size_t UdpServer::apply_limit(const dht::Address& client, std::span<uint8_t> response, uint64_t wildcard_zone,
                              dht::Instant now) {
  const RateLimiter::Verdict verdict = limiter_.judge(client, response, wildcard_zone, now);
  if (verdict == RateLimiter::Verdict::send) {
    return response.size();
  }
  const bool slips = verdict == RateLimiter::Verdict::slip;
  (slips ? dispatcher_.counters().rate_slipped : dispatcher_.counters().rate_dropped) += 1;
  return slips ? truncate_in_place(response) : 0;
}

}  // namespace trihop::resolver
