#include "resolver/transport/stream/stream_server.h"

#include <sys/socket.h>

#include "dht/io/socket.h"

namespace trihop::resolver {
namespace {

/// A thousand TLS handshakes can be ready in one turn of the loop, and would otherwise keep UDP waiting for a second.
constexpr dht::Duration longest_stream_turn = std::chrono::milliseconds(1);

auto source_of(dht::Address client) {
  if (!client.is_v4()) {
    std::fill(client.ip.begin() + 8, client.ip.end(), 0);
  }
  return client.ip;
}

}  // namespace

StreamServer::StreamServer(dht::EventLoop& loop, Dispatcher& dispatcher, Limits limits, std::function<void()> give_turn)
    : loop_(loop),
      dispatcher_(dispatcher),
      limits_(limits),
      give_turn_(std::move(give_turn)),
      // Left untouched, so that only the pages that responses reach become resident.
      response_buffers_(std::make_unique_for_overwrite<uint8_t[]>(slots_.size() * wire::max_message_size)),
      admitted_(loop),
      tasks_(loop) {
  for (size_t place = 0; place < slots_.size(); ++place) {
    slots_[place].buffer = &response_buffers_[place * wire::max_message_size];
  }
  tasks_.spawn(close_idle_connections());
}

void StreamServer::add_socket(dht::Descriptor socket, const TlsCertificate* certificate) {
  tasks_.spawn(accept_all(std::move(socket), certificate));
}

dht::Task<> StreamServer::accept_all(dht::Descriptor socket, const TlsCertificate* certificate) {
  dht::Socket listener(loop_, std::move(socket));
  while (true) {
    admit(co_await listener.accept(), certificate);
  }
}

void StreamServer::admit(dht::Descriptor socket, const TlsCertificate* certificate) {
  sockaddr_storage peer{};
  socklen_t peer_size = sizeof peer;
  TlsSession session = certificate != nullptr ? certificate->accept(socket.get()) : TlsSession(nullptr, nullptr);
  if (::getpeername(socket.get(), reinterpret_cast<sockaddr*>(&peer), &peer_size) != 0 ||
      (certificate != nullptr && !session)) {
    return;
  }
  if (members_.size() >= limits_.connections) {
    evict_greatest([](const Member& left, const Member& right) {
      return left.source->second != right.source->second
                 ? left.source->second < right.source->second
                 : left.connection->last_active() > right.connection->last_active();
    });
  }
  const DnsClient client{dht::Address::from_socket(reinterpret_cast<const sockaddr&>(peer)),
                         session ? Transport::tls : Transport::tcp};
  const auto source = sources_.try_emplace(source_of(client.address)).first;
  ++source->second;
  members_.push_back(
      {std::make_shared<StreamConnection>(*this, Channel(std::move(socket), std::move(session)), client), source});
  dispatcher_.counters().connections_opened += 1;
  admitted_.notify();
}

void StreamServer::close(const StreamConnection& connection) {
  const auto member = std::find_if(members_.begin(), members_.end(),
                                   [&connection](const Member& each) { return each.connection.get() == &connection; });
  close_at(member - members_.begin());
}

void StreamServer::note_memory(size_t before, size_t after) {
  buffer_bytes_ += after - before;
  while (buffer_bytes_ > max_buffer_bytes) {
    evict_greatest(
        [](const Member& left, const Member& right) { return left.connection->memory() < right.connection->memory(); });
  }
}

void StreamServer::share_thread() {
  if (loop_.now() - last_turn_ > longest_stream_turn) {
    give_turn_();
    last_turn_ = loop_.now();
  }
}

void StreamServer::evict_greatest(bool (*less)(const Member&, const Member&)) {
  close_at(std::max_element(members_.begin(), members_.end(), less) - members_.begin());
  dispatcher_.counters().connections_evicted += 1;
}

void StreamServer::close_at(size_t place) {
  std::swap(members_[place], members_.back());
  const Member& member = members_.back();
  buffer_bytes_ -= member.connection->memory();
  if (--member.source->second == 0) {
    sources_.erase(member.source);
  }
  dispatcher_.counters().connections_closed += 1;
  members_.pop_back();
}

dht::Task<> StreamServer::close_idle_connections() {
  while (true) {
    if (members_.empty()) {
      co_await admitted_.wait();
    }
    co_await loop_.sleep(limits_.idle_timeout / 8);
    const dht::Instant cutoff = loop_.now() - limits_.idle_timeout;
    for (size_t place = members_.size(); place-- > 0;) {
      const StreamConnection& connection = *members_[place].connection;
      if (connection.is_waiting_for_client() && connection.last_active() < cutoff) {
        close_at(place);
      }
    }
  }
}

}  // namespace trihop::resolver
