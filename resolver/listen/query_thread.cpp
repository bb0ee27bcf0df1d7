#include "resolver/listen/query_thread.h"

#include <pthread.h>

namespace trihop::resolver {

QueryThread::QueryThread(size_t number, dht::EventLoop& control, ServingState& state, Responder& responder,
                         RateLimiter& limiter, StreamServer::Limits limits)
    : dispatcher_(number, loop_, control, state, responder),
      udp_(loop_, dispatcher_, limiter),
      streams_(loop_, dispatcher_, limits, [this] { udp_.take_turn(); }) {}

QueryThread::~QueryThread() {
  if (thread_.joinable()) {
    loop_.stop();
    thread_.join();
  }
}

void QueryThread::start() {
  thread_ = std::thread([this] {
    pthread_setname_np(pthread_self(), "trihop-query");
    loop_.run();
  });
}

}  // namespace trihop::resolver
