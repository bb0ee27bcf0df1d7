#pragma once

#include <map>
#include <memory>
#include <vector>

#include "dht/io/event_loop.h"
#include "resolver/query/recursion/forward/upstream.h"

namespace trihop::resolver {

/// Talks to upstreams through c-ares, on an event loop. A channel has one UDP socket for a server, and closes it when
/// it has no query left. So each query gets a channel to itself, and with it a fresh random port from the kernel,
/// whatever the load (RFC 5452 9.2). Destroy its tasks before it.
class CaresUpstream final : public Upstream {
 public:
  /// A channel takes about 80 kB and a descriptor. Further queries wait for one. A dead server can tie up only half.
  static constexpr size_t max_channels = 1024;
  static constexpr size_t max_channels_per_server = max_channels / 2;

  explicit CaresUpstream(dht::EventLoop& loop);
  ~CaresUpstream() override;

  dht::Task<wire::Result<wire::Message>> exchange(dht::Address server, wire::Message query) override;

 private:
  class Channel;
  class Lease;

  bool has_room_for(const dht::Address& server) const;

  dht::EventLoop& loop_;
  std::vector<std::unique_ptr<Channel>> idle_;
  std::map<dht::Address, size_t> leased_by_server_;
  size_t leased_ = 0;
  dht::Signal returned_;
};

}  // namespace trihop::resolver
