#include "resolver/admin/socket/server.h"

#include <deque>
#include <nlohmann/json.hpp>

#include "resolver/admin/json_text.h"
#include "resolver/admin/socket/local_user.h"
#include "wire/bytes.h"

namespace trihop::resolver::admin {

/// The node's side of one call.
class Server::Session final : public Caller {
 public:
  Session(dht::EventLoop& loop, dht::Descriptor connection)
      : loop_(loop), socket_(loop, std::move(connection)), changed_(loop), writer_(loop) {
    writer_.spawn(write_frames());
  }

  dht::Task<> run(const Handler& handler) {
    const dht::Result<Json> result = co_await read_and_perform(handler);
    enqueue(result ? FrameKind::result : FrameKind::failure, result ? to_text(*result) : result.error());
    co_await flush();
  }

  std::string who() const override { return user_at(socket_.number()); }

  void progress(std::string sentence) override {
    if (outbox_.empty()) {
      enqueue(FrameKind::progress, std::move(sentence));
    }
  }

  dht::Task<bool> output(std::string piece) override {
    enqueue(FrameKind::output, std::move(piece));
    co_await flush();
    co_return !writer_.empty();
  }

 private:
  dht::Timer start_timeout() {
    return loop_.after(caller_timeout, [this] { socket_.shut_down(); });
  }

  Reply read_and_perform(const Handler& handler) {
    std::vector<dht::Bytes> attachments;
    dht::Result<Frame> frame;
    while (frame && frame->kind == FrameKind::attachment && attachments.size() <= max_attachments) {
      const dht::Timer timeout = start_timeout();
      frame = co_await read_frame(socket_);
      if (frame && frame->kind == FrameKind::attachment) {
        attachments.push_back(std::move(frame->body));
      }
    }
    if (!frame) {
      co_return tl::unexpected(frame.error());
    }
    if (frame->kind != FrameKind::request) {
      co_return dht::failure("a call is at most {} attachments, then a request", max_attachments);
    }
    Json call = parse_json(wire::as_text(frame->body));
    if (!call.contains("operation") || !call.contains("arguments") || !call["operation"].is_string() ||
        !call["arguments"].is_object()) {
      co_return dht::failure("a request is a JSON object with an operation and its arguments, at most {} levels deep",
                             max_json_depth);
    }
    Request request{call["operation"].get<std::string>(), call["arguments"], std::move(attachments), *this};
    co_return co_await handler(request);
  }

  void enqueue(FrameKind kind, std::string body) {
    outbox_.emplace_back(kind, std::move(body));
    changed_.notify();
  }

  dht::Task<> flush() {
    while (!outbox_.empty() && !writer_.empty()) {
      co_await changed_.wait();
    }
  }

  /// Ends when the caller has gone.
  dht::Task<> write_frames() {
    bool connected = true;
    while (connected) {
      if (outbox_.empty()) {
        co_await changed_.wait_for(heartbeat_interval);
      }
      if (outbox_.empty()) {
        outbox_.emplace_back(FrameKind::heartbeat, "");
      }
      const dht::Timer timeout = start_timeout();
      connected = co_await write_frame(socket_, outbox_.front().first, wire::as_bytes(outbox_.front().second));
      outbox_.pop_front();
      changed_.notify();
    }
  }

  dht::EventLoop& loop_;
  dht::Socket socket_;
  std::deque<std::pair<FrameKind, std::string>> outbox_;
  dht::Signal changed_;
  dht::Scope writer_;
};

Server::Server(dht::EventLoop& loop, dht::Descriptor listener, Handler handler)
    : loop_(loop), listener_(loop, std::move(listener)), handler_(std::move(handler)), calls_(loop), acceptor_(loop) {
  acceptor_.spawn(accept_calls());
}

dht::Task<> Server::drain(dht::Duration patience) {
  acceptor_.cancel();
  const dht::Instant deadline = loop_.now() + patience;
  while (!calls_.empty() && loop_.now() < deadline) {
    co_await calls_.task_ended().wait_until(deadline);
  }
}

dht::Task<> Server::accept_calls() {
  while (true) {
    co_await calls_.room(max_calls);
    dht::Descriptor connection = co_await listener_.accept();
    calls_.spawn(serve(std::move(connection)));
  }
}

dht::Task<> Server::serve(dht::Descriptor connection) {
  Session session(loop_, std::move(connection));
  co_await session.run(handler_);
}

}  // namespace trihop::resolver::admin
