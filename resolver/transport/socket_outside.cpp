#include "resolver/transport/socket_outside.h"

#include <sys/socket.h>

#include "dht/io/socket.h"
#include "wire/header.h"

namespace trihop::resolver {
namespace {

class SocketCall final : public Outside::Call {
 public:
  SocketCall(dht::EventLoop& loop, const dht::Address& source, const dht::Address& server, Transport transport,
             wire::Bytes request)
      : loop_(loop), is_stream_(transport != Transport::udp), unsent_(std::move(request)) {
    if (dht::Descriptor descriptor =
            is_stream_ ? dht::start_tcp_connection(source, server) : dht::connect_udp(source, server)) {
      socket_.emplace(loop, std::move(descriptor));
    } else {
      open_error_ = dht::last_system_error();
    }
  }

  dht::Task<wire::Result<wire::Bytes>> receive(dht::Duration timeout) override {
    if (!socket_) {
      co_return wire::failure("cannot be reached: {}", open_error_);
    }
    wire::Result<wire::Bytes> outcome = wire::failure("did not answer in time");
    dht::Scope receiving(loop_);
    receiving.spawn_into(outcome, is_stream_ ? receive_from_stream() : receive_datagram());
    if (!receiving.empty()) {
      co_await receiving.task_ended().wait_for(timeout);
    }
    co_return std::move(outcome);
  }

 private:
  dht::Task<wire::Result<wire::Bytes>> receive_datagram() {
    if (!unsent_.empty() && ::send(socket_->number(), unsent_.data(), unsent_.size(), 0) < 0) {
      co_return wire::failure("cannot be reached: {}", dht::last_system_error());
    }
    unsent_.clear();
    while (true) {
      co_await socket_->readable();
      if (std::optional<wire::Bytes> message = take_datagram()) {
        co_return std::move(*message);
      }
      if (!dht::should_retry_later()) {
        co_return wire::failure("cannot be reached: {}", dht::last_system_error());
      }
    }
  }

  std::optional<wire::Bytes> take_datagram() const {
    std::array<uint8_t, wire::max_message_size> buffer;
    const ssize_t size = ::recv(socket_->number(), buffer.data(), buffer.size(), 0);
    return size < 0 ? std::nullopt : std::optional(wire::Bytes(buffer.begin(), buffer.begin() + size));
  }

  dht::Task<wire::Result<wire::Bytes>> receive_from_stream() {
    if (!unsent_.empty()) {
      if (const bool sent = co_await send_to_stream(); !sent) {
        co_return wire::failure("does not accept TCP connections");
      }
    }
    // A fast server must not keep the loop from its other work.
    co_await loop_.sleep(dht::Duration::zero());
    wire::Bytes message(2);
    bool is_whole = co_await socket_->read_exactly(message);
    if (is_whole) {
      message.resize(wire::load_u16(message.data()));
      is_whole = co_await socket_->read_exactly(message);
    }
    if (!is_whole) {
      co_return wire::failure("closed the connection too early");
    }
    co_return message;
  }

  dht::Task<bool> send_to_stream() {
    wire::Bytes framed;
    wire::append_u16(framed, unsent_.size());
    wire::append(framed, std::exchange(unsent_, {}));
    if (const bool connected = co_await socket_->connected(); !connected) {
      co_return false;
    }
    co_return co_await socket_->write_all(framed);
  }

  dht::EventLoop& loop_;
  bool is_stream_;
  wire::Bytes unsent_;
  std::optional<dht::Socket> socket_;
  std::string open_error_;
};

}  // namespace

SocketOutside::SocketOutside(dht::EventLoop& loop, std::vector<dht::Address> own_addresses)
    : loop_(loop), own_addresses_(std::move(own_addresses)) {}

std::unique_ptr<Outside::Call> SocketOutside::call(const dht::Address& server, Transport transport,
                                                   wire::Bytes request) {
  return std::make_unique<SocketCall>(loop_, source_for(server), server, transport, std::move(request));
}

dht::Address SocketOutside::source_for(const dht::Address& server) const {
  const auto source = std::ranges::find_if(own_addresses_, [&server](const dht::Address& own) {
    return own.is_v4() == server.is_v4() && own.is_loopback() == server.is_loopback();
  });
  return source == own_addresses_.end() ? dht::Address() : *source;
}

}  // namespace trihop::resolver
