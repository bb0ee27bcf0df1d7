#include "dht/io/tls/tls_network.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <csignal>

#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// A connection whose data goes unacknowledged for this long is given up. TCP alone would back off for minutes, and be
/// slow to notice that a partition has healed.
constexpr std::chrono::milliseconds unacknowledged_limit = 5s;

/// Probes find a peer that vanished while its connection was quiet. Without an answer to any, it is given up.
constexpr std::chrono::seconds probe_after = 60s;
constexpr std::chrono::seconds probe_interval = 2s;

Descriptor tuned_for_peers(Descriptor connection) {
  connection.set_option(IPPROTO_TCP, TCP_NODELAY, 1);
  connection.set_option(IPPROTO_TCP, TCP_USER_TIMEOUT, unacknowledged_limit.count());
  connection.set_option(SOL_SOCKET, SO_KEEPALIVE, 1);
  connection.set_option(IPPROTO_TCP, TCP_KEEPIDLE, probe_after.count());
  connection.set_option(IPPROTO_TCP, TCP_KEEPINTVL, probe_interval.count());
  return connection;
}

Timer shut_down_after(Clock& clock, Duration delay, const Socket& socket) {
  return clock.after(delay, [&socket] { socket.shut_down(); });
}

}  // namespace

Result<std::unique_ptr<TlsNetwork>> TlsNetwork::open(EventLoop& loop, Options options) {
  Result<std::unique_ptr<TlsContext>> context =
      TlsContext::make(std::exchange(options.secret, {}), options.highest_level);
  if (!context) {
    return tl::unexpected(context.error());
  }
  Result<Descriptor> listener = listen_on_tcp(options.address, "--cluster");
  if (!listener) {
    return tl::unexpected(listener.error());
  }
  // OpenSSL sends with write(), which raises the signal when the peer has gone.
  std::signal(SIGPIPE, SIG_IGN);
  return std::unique_ptr<TlsNetwork>(
      new TlsNetwork(loop, std::move(options), std::move(*context), std::move(*listener)));
}

TlsNetwork::TlsNetwork(EventLoop& loop, Options options, std::unique_ptr<TlsContext> context, Descriptor listener)
    : loop_(loop),
      options_(std::move(options)),
      context_(std::move(context)),
      listener_(loop, std::move(listener)),
      senders_(loop),
      receivers_(loop),
      acceptor_(loop) {
  acceptor_.spawn(accept_connections());
}

void TlsNetwork::send(const Address& to, Lane lane, Bytes frame) {
  const auto [place, is_new] = outboxes_.try_emplace({to, lane}, loop_);
  Outbox& outbox = place->second;
  if (is_new) {
    senders_.spawn(deliver(place->first, outbox));
  }
  // An empty queue always takes a frame, so that peers that have hung cannot cut off those that keep up.
  const std::size_t queued = outbox.frames.bytes();
  const bool has_room = queued == 0 || (queued < max_queued_bytes && queued_bytes_ < max_queued_bytes_in_all);
  if (!has_room || frame.size() > max_frame_size) {
    log::debug("dropped {} bytes for {}, for which {} wait", frame.size(), to_string(to), queued);
    return;
  }
  outbox.frames.push(frame);
  queued_bytes_ += outbox.frames.bytes() - queued;
  outbox.changed.notify();
}

Task<> TlsNetwork::deliver(Destination destination, Outbox& outbox) {
  co_await loop_.sleep(Duration::zero());
  std::optional<Unreachable> loss = Unreachable::wrong_version;
  for (Level level = context_->highest_level(); loss == Unreachable::wrong_version && level >= context_->lowest_level();
       --level) {
    loss = co_await connect_and_write(destination.first, level, outbox);
  }
  queued_bytes_ -= outbox.frames.bytes();
  outboxes_.erase(destination);
  if (loss && receiver_ != nullptr) {
    receiver_->on_unreachable(destination.first, *loss);
  }
}

Task<std::optional<Unreachable>> TlsNetwork::connect_and_write(Address to, Level level, Outbox& outbox) {
  if (senders_.size() > max_connections) {
    co_return Unreachable::no_connection;
  }
  Descriptor connection = start_tcp_connection(options_.address, to);
  if (!connection) {
    co_return Unreachable::no_connection;
  }
  TlsStream stream(loop_, *context_, tuned_for_peers(std::move(connection)), level);
  Timer deadline = shut_down_after(loop_, options_.handshake_timeout, stream.socket());
  if (!co_await stream.socket().connected()) {
    co_return Unreachable::no_connection;
  }
  const std::optional<Unreachable> refusal = co_await stream.handshake();
  if (refusal) {
    co_return refusal;
  }
  deadline.cancel();

  Scope watcher(loop_);
  watcher.spawn(watch_for_close(stream, outbox));
  if (!co_await write_until_idle(stream, outbox)) {
    co_return Unreachable::no_connection;
  }
  co_return std::nullopt;
}

Task<bool> TlsNetwork::write_until_idle(TlsStream& stream, Outbox& outbox) {
  while (!outbox.closed_by_peer && stream.level() >= context_->lowest_level()) {
    if (outbox.frames.empty()) {
      const bool woken = co_await outbox.changed.wait_for(options_.idle_timeout);
      if (!woken && outbox.frames.empty()) {
        co_return true;
      }
      continue;
    }
    const Bytes batch = outbox.frames.pop();
    queued_bytes_ -= batch.size();
    if (!co_await stream.write_all(batch)) {
      break;
    }
    if (!outbox.frames.empty()) {
      // Gives the other lane, and everything else, a turn.
      co_await loop_.sleep(Duration::zero());
    }
  }
  co_return false;
}

// The callee never sends, so this returns only when it has gone: calls to it then fail at once.
Task<> TlsNetwork::watch_for_close(TlsStream& stream, Outbox& outbox) {
  std::array<std::uint8_t, 1> byte{};
  co_await stream.read_some(byte);
  stream.socket().shut_down();
  outbox.closed_by_peer = true;
  outbox.changed.notify();
}

Task<> TlsNetwork::accept_connections() {
  while (true) {
    co_await receivers_.room(max_connections);
    Descriptor connection = co_await listener_.accept();
    receivers_.spawn(receive(std::move(connection)));
  }
}

Task<> TlsNetwork::receive(Descriptor connection) {
  TlsStream stream(loop_, *context_, tuned_for_peers(std::move(connection)), std::nullopt);
  if (!co_await admit(stream)) {
    co_return;
  }
  const std::function<void(ByteView)> on_frame = [this](ByteView frame) {
    if (receiver_ != nullptr) {
      receiver_->on_frame(frame);
    }
  };
  FrameReader reader(max_frame_size);
  Bytes buffer(TlsStream::record_size);
  while (true) {
    const Timer abandoned = shut_down_after(loop_, 2 * options_.idle_timeout, stream.socket());
    const std::size_t size = co_await stream.read_some(buffer);
    if (size == 0 || stream.level() < context_->lowest_level() ||
        !reader.feed(ByteView(buffer).first(size), on_frame)) {
      co_return;
    }
  }
}

Task<bool> TlsNetwork::admit(TlsStream& stream) {
  if (handshakes_.size() >= max_handshakes) {
    handshakes_.front()->shut_down();
    handshakes_.pop_front();
  }
  handshakes_.push_back(&stream.socket());
  const Timer deadline = shut_down_after(loop_, options_.handshake_timeout, stream.socket());
  const std::optional<Unreachable> refusal = co_await stream.handshake();
  handshakes_.remove(&stream.socket());
  co_return !refusal;
}

}  // namespace trihop::dht
