#pragma once

#include <thread>

#include "resolver/transport/stream/stream_server.h"
#include "resolver/transport/udp_server.h"

namespace trihop::resolver {

/// One thread, its event loop, and all that runs there. The control thread makes it, gives it sockets, starts it, and
/// destroys it; in between it may only read the counters and drain the sampler.
class QueryThread {
 public:
  QueryThread(size_t number, dht::EventLoop& control, ServingState& state, Responder& responder, RateLimiter& limiter,
              StreamServer::Limits limits);
  ~QueryThread();

  UdpServer& udp() { return udp_; }
  StreamServer& streams() { return streams_; }
  const QueryCounters& counters() { return dispatcher_.counters(); }
  NameSampler& sampler() { return dispatcher_.sampler(); }

  void start();

 private:
  dht::EventLoop loop_;
  Dispatcher dispatcher_;
  UdpServer udp_;
  StreamServer streams_;
  std::thread thread_;
};

}  // namespace trihop::resolver
