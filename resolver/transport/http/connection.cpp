#include "resolver/transport/http/connection.h"

#include <sys/socket.h>

#include "resolver/transport/http/limits.h"

namespace trihop::resolver::http {
namespace {

/// Nothing is loaded from elsewhere or inline, and no other site may frame or read a response.
constexpr std::string_view protective_headers =
    "Content-Security-Policy: default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "Referrer-Policy: no-referrer\r\n"
    "Cache-Control: no-store\r\n";

/// Anyone can ask for a handshake, which may take milliseconds. So each is followed by this much rest.
constexpr int rest_per_handshake_time = 3;

}  // namespace

Connection::Connection(dht::EventLoop& loop, Channel channel, dht::Turns& handshakes)
    : loop_(loop),
      channel_(std::move(channel)),
      handshakes_(handshakes),
      ready_(loop),
      poll_(loop, channel_.socket(),
            [this](dht::Readiness) {
              poll_.watch({});
              ready_.notify();
            }),
      idle_since_(loop.now()) {}

dht::Task<> Connection::serve(const Handler& handler) {
  for (bool goes_on = true; goes_on;) {
    goes_on = co_await serve_one(handler);
    idle_since_ = loop_.now();
    co_await loop_.sleep(dht::Duration::zero());
  }
  if (!has_failed_) {
    co_await drop_unread_input();
  }
}

void Connection::take_no_more() {
  takes_no_more_ = true;
  if (idle_since_) {
    has_failed_ = true;
    ready_.notify();
  }
}

dht::Task<bool> Connection::serve_one(const Handler& handler) {
  reader_.emplace();
  is_streaming_ = false;
  const dht::Instant deadline = loop_.now() + head_timeout;
  while (!reader_->has_head()) {
    tl::expected<bool, Response> advanced = co_await advance(deadline);
    if (!advanced) {
      takes_no_more_ = true;
      co_return co_await respond(std::move(advanced.error()));
    }
    if (!*advanced) {
      has_failed_ = true;
      co_return false;
    }
  }
  idle_since_.reset();
  Response response = co_await handler(*this);
  if (is_streaming_) {
    co_return co_await end_stream(response.status == Status::ok);
  }
  co_return co_await respond(std::move(response));
}

dht::Task<tl::expected<std::string, Response>> Connection::read_body(std::size_t limit) {
  const Framing& framing = reader_->framing();
  const auto is_too_large = [&] { return framing.body_size.value_or(reader_->body().size()) > limit; };
  if (framing.expects_continue && !reader_->is_whole() && !is_too_large()) {
    co_await send("HTTP/1.1 100 Continue\r\n\r\n");
  }
  const dht::Instant deadline = loop_.now() + upload_timeout;
  while (!reader_->is_whole() && !is_too_large()) {
    const tl::expected<bool, Response> advanced =
        co_await advance(std::min<dht::Instant>(deadline, loop_.now() + stall_timeout));
    if (!advanced.value_or(false)) {
      co_return tl::unexpected(malformed_body());
    }
  }
  if (is_too_large()) {
    co_return tl::unexpected(error_response(Status::too_large, fmt::format("the body may have {} MiB", limit >> 20)));
  }
  co_return std::move(reader_->body());
}

dht::Task<bool> Connection::stream(std::string_view content_type, std::string piece) {
  const Framing& framing = reader_->framing();
  std::string bytes;
  if (!std::exchange(is_streaming_, true)) {
    bytes = head_for({Status::ok, std::string(content_type)}, std::nullopt);
  }
  if (!framing.wants_head_only && !piece.empty()) {
    bytes += framing.takes_chunks ? fmt::format("{:x}\r\n{}\r\n", piece.size(), piece) : piece;
  }
  const bool is_sent = co_await send(std::move(bytes));
  co_await loop_.sleep(dht::Duration::zero());
  co_return is_sent && !framing.wants_head_only;
}

dht::Task<bool> Connection::respond(Response response) {
  std::string bytes = head_for(response, response.body.size());
  if (!reader_->framing().wants_head_only) {
    bytes += response.body;
  }
  const bool is_sent = co_await send(std::move(bytes));
  co_return is_sent && !takes_no_more_;
}

dht::Task<bool> Connection::end_stream(bool is_complete) {
  const Framing& framing = reader_->framing();
  if (!framing.wants_head_only && !is_complete) {
    // Without chunks, an orderly end would pass for the end of the body.
    if (!framing.takes_chunks) {
      channel_.reset_when_closed();
    }
    has_failed_ = true;
  } else if (!framing.wants_head_only && framing.takes_chunks) {
    co_await send("0\r\n\r\n");
  }
  co_return !has_failed_ && !takes_no_more_;
}

/// It also settles whether this response is the last.
std::string Connection::head_for(const Response& response, std::optional<std::size_t> body_size) {
  const Framing& framing = reader_->framing();
  takes_no_more_ |= !reader_->is_whole() || !framing.keeps_alive || (!body_size && !framing.takes_chunks);
  std::string head = fmt::format("HTTP/1.1 {} {}\r\n{}Content-Type: {}\r\n", static_cast<int>(response.status),
                                 reason_for(response.status), protective_headers, response.content_type);
  for (const auto& [name, value] : response.headers) {
    head += fmt::format("{}: {}\r\n", name, value);
  }
  if (body_size) {
    head += fmt::format("Content-Length: {}\r\n", *body_size);
  } else if (framing.takes_chunks) {
    head += "Transfer-Encoding: chunked\r\n";
  }
  return head + (takes_no_more_
                     ? "Connection: close\r\n\r\n"
                     : fmt::format("Connection: keep-alive\r\nKeep-Alive: timeout={}\r\n\r\n", head_timeout.count()));
}

dht::Task<tl::expected<bool, Response>> Connection::advance(dht::Instant deadline) {
  tl::expected<std::size_t, Response> taken = reader_->take(std::string_view(input_).substr(taken_));
  if (!taken) {
    co_return tl::unexpected(std::move(taken.error()));
  }
  taken_ += *taken;
  if (*taken > 0) {
    co_return true;
  }
  input_.erase(0, std::exchange(taken_, 0));
  co_return co_await receive(deadline);
}

dht::Task<bool> Connection::receive(dht::Instant deadline) {
  co_await loop_.sleep(dht::Duration::zero());
  while (!has_failed_ && loop_.now() < deadline) {
    std::optional<std::size_t> size;
    if (channel_.is_shaking_hands()) {
      size = co_await shake_hands();
    } else {
      size = read_some();
    }
    if (size != 0) {
      co_return size.has_value();
    }
    const dht::Readiness wanted{.readable = !channel_.read_waits_to_write(),
                                .writable = channel_.read_waits_to_write()};
    co_await await_socket(wanted, deadline);
  }
  co_return false;
}

dht::Task<std::optional<std::size_t>> Connection::shake_hands() {
  dht::Turns::Ticket ticket(handshakes_);
  co_await ticket.turn();
  const dht::Instant began = loop_.now();
  const std::optional<std::size_t> size = read_some();
  co_await loop_.sleep(rest_per_handshake_time * (loop_.now() - began));
  co_return size;
}

std::optional<std::size_t> Connection::read_some() {
  std::array<std::uint8_t, Channel::read_size> buffer;
  const std::optional<std::size_t> size = channel_.read(buffer);
  input_ += wire::as_text(std::span(buffer).first(size.value_or(0)));
  return size;
}

dht::Task<bool> Connection::send(std::string bytes) {
  const dht::Readiness writable{.writable = true};
  for (wire::ByteView rest = wire::as_bytes(bytes); !rest.empty() && !has_failed_;) {
    const std::optional<std::size_t> size = channel_.write(rest);
    rest = rest.subspan(size.value_or(0));
    bool is_moving = size.has_value();
    if (size == 0) {
      is_moving = co_await await_socket(writable, loop_.now() + stall_timeout);
    }
    has_failed_ |= !is_moving;
  }
  co_return !has_failed_;
}

dht::Task<bool> Connection::await_socket(dht::Readiness wanted, dht::Instant deadline) {
  if (has_failed_) {
    co_return false;
  }
  poll_.watch(wanted);
  co_return co_await ready_.wait_until(deadline);
}

/// Closing a socket with bytes unread resets it, and the client may lose the response.
dht::Task<> Connection::drop_unread_input() {
  if (reader_->is_whole() && taken_ == input_.size()) {
    co_return;
  }
  ::shutdown(channel_.socket(), SHUT_WR);
  const dht::Instant deadline = loop_.now() + linger_timeout;
  for (bool is_open = true; is_open;) {
    input_.clear();
    is_open = co_await receive(deadline);
  }
}

}  // namespace trihop::resolver::http
