#pragma once

#include "dht/io/watch.h"
#include "dht/runtime/turns.h"
#include "resolver/transport/http/request_reader.h"
#include "resolver/transport/stream/channel.h"

namespace trihop::resolver::http {

/// One client's connection, which carries a request at a time. It never blocks its loop, and lets other work in after
/// each read.
class Connection final : private Exchange {
 public:
  /// The connections of a loop share `handshakes`, so that TLS takes only a part of its time.
  Connection(dht::EventLoop& loop, Channel channel, dht::Turns& handshakes);

  /// Ends when the connection should be closed.
  dht::Task<> serve(const Handler& handler);

  /// Nothing while a handler has a request.
  std::optional<dht::Instant> idle_since() const { return idle_since_; }

  /// Has serve() end after the request in progress, or at once if there is none.
  void take_no_more();

 private:
  const Request& request() const override { return reader_->request(); }
  dht::Task<tl::expected<std::string, Response>> read_body(std::size_t limit) override;
  dht::Task<bool> stream(std::string_view content_type, std::string piece) override;

  /// Whether another request may follow.
  dht::Task<bool> serve_one(const Handler& handler);
  dht::Task<bool> respond(Response response);
  dht::Task<bool> end_stream(bool is_complete);
  std::string head_for(const Response& response, std::optional<std::size_t> body_size);

  /// Gives the reader more of the request. False if no more came in time.
  dht::Task<tl::expected<bool, Response>> advance(dht::Instant deadline);
  dht::Task<bool> receive(dht::Instant deadline);
  dht::Task<std::optional<std::size_t>> shake_hands();
  std::optional<std::size_t> read_some();
  dht::Task<bool> send(std::string bytes);
  dht::Task<bool> await_socket(dht::Readiness wanted, dht::Instant deadline);
  dht::Task<> drop_unread_input();

  dht::EventLoop& loop_;
  Channel channel_;
  dht::Turns& handshakes_;
  dht::Signal ready_;
  dht::Poll poll_;
  std::string input_;

  /// How much of the input the reader has taken.
  std::size_t taken_ = 0;

  std::optional<RequestReader> reader_;
  std::optional<dht::Instant> idle_since_;
  bool takes_no_more_ = false;
  bool is_streaming_ = false;
  bool has_failed_ = false;
};

}  // namespace trihop::resolver::http
