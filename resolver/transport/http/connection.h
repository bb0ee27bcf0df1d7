#pragma once

#include <thread>

#include "resolver/transport/http/conversation.h"

namespace trihop::resolver::http {

/// The control thread's side of one connection. Destroying it cuts the connection, and joins its thread.
class Connection final : private Exchange {
 public:
  Connection(dht::EventLoop& loop, Channel channel);
  ~Connection() override;

  /// Calls the handler for each request, until the connection ends.
  dht::Task<> serve(const Handler& handler);

  /// Nothing while a handler runs.
  std::optional<dht::Instant> idle_since() const { return idle_since_; }

  void cut() const;

  /// Lets the response that is due go out, and then ends.
  void take_no_more();

 private:
  const Request& request() const override { return turn_.request; }
  dht::Task<tl::expected<std::string, Response>> read_body(std::size_t limit) override;
  dht::Task<bool> stream(std::string_view content_type, std::string piece) override;

  bool start_thread();
  dht::Task<> ask_thread(Turn::Step step);

  dht::Clock& clock_;
  Channel channel_;
  Baton baton_;
  Turn turn_;
  std::optional<dht::Instant> idle_since_;
  bool takes_more_ = true;
  std::thread thread_;
};

}  // namespace trihop::resolver::http
