#include "resolver/transport/http/connection.h"

#include <pthread.h>
#include <sys/socket.h>

#include "dht/runtime/log.h"

namespace trihop::resolver::http {

Connection::Connection(dht::EventLoop& loop, Channel channel)
    : clock_(loop), channel_(std::move(channel)), baton_(loop), idle_since_(loop.now()) {}

Connection::~Connection() {
  if (thread_.joinable()) {
    cut();
    baton_.abandon();
    thread_.join();
  }
}

dht::Task<> Connection::serve(const Handler& handler) {
  if (!start_thread()) {
    co_return;
  }
  co_await baton_.await_turn();
  while (!turn_.has_ended) {
    idle_since_.reset();
    Response response = co_await handler(*this);
    turn_.response = std::move(response);
    idle_since_ = clock_.now();
    if (!takes_more_) {
      take_no_more();
    }
    co_await ask_thread(Turn::Step::respond);
  }
  thread_.join();
}

void Connection::cut() const {
  ::shutdown(channel_.socket(), SHUT_RDWR);
}

void Connection::take_no_more() {
  takes_more_ = false;
  if (idle_since_) {
    ::shutdown(channel_.socket(), SHUT_RD);
  }
}

dht::Task<tl::expected<std::string, Response>> Connection::read_body(std::size_t limit) {
  turn_.body_limit = limit;
  co_await ask_thread(Turn::Step::read_body);
  co_return std::move(turn_.body);
}

dht::Task<bool> Connection::stream(std::string_view content_type, std::string piece) {
  turn_.response = {Status::ok, std::string(content_type), std::move(piece)};
  co_await ask_thread(Turn::Step::send_piece);
  co_return turn_.is_piece_sent;
}

bool Connection::start_thread() {
  // A limit on tasks must cost one client its connection, and not the node its life.
  try {
    thread_ = std::thread([this] {
      ::pthread_setname_np(::pthread_self(), "http");
      converse(channel_, baton_, turn_);
      turn_.has_ended = true;
      baton_.pass_to_task();
    });
  } catch (const std::system_error& error) {
    dht::log::debug("no thread for an HTTP connection: {}", error.what());
  }
  return thread_.joinable();
}

dht::Task<> Connection::ask_thread(Turn::Step step) {
  turn_.step = step;
  baton_.pass_to_thread();
  return baton_.await_turn();
}

}  // namespace trihop::resolver::http
