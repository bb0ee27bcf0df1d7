#pragma once

#include <deque>

#include "dht/net/messenger.h"

namespace trihop::dht {

/// Calls that run side by side, and their outcomes in order of arrival. Destroying it abandons those still out.
template <typename Request>
class Replies {
 public:
  struct Arrival {
    Peer peer;
    Result<typename Request::Reply> reply;
  };

  explicit Replies(Messenger& messenger) : messenger_(messenger), calls_(messenger.clock()) {}

  void ask(const Peer& peer, const Request& request, Duration timeout) {
    calls_.spawn(collect(peer, messenger_.call(peer, request, timeout)));
  }

  void ask_all(std::span<const Peer> peers, const Request& request, Duration timeout) {
    for (const Peer& peer : peers) {
      ask(peer, request, timeout);
    }
  }

  /// The calls whose outcome has not been taken.
  std::size_t outstanding() const { return calls_.size() + arrivals_.size(); }

  /// Some call must be outstanding.
  Task<Arrival> next() {
    while (arrivals_.empty()) {
      co_await calls_.task_ended().wait();
    }
    co_return take();
  }

  /// Nothing if no call is outstanding, or none ends in time.
  Task<std::optional<Arrival>> next_within(Duration timeout) {
    if (arrivals_.empty() && !calls_.empty()) {
      co_await calls_.task_ended().wait_for(timeout);
    }
    if (arrivals_.empty()) {
      co_return std::nullopt;
    }
    co_return take();
  }

 private:
  Task<> collect(Peer peer, Task<Result<typename Request::Reply>> call) {
    Result<typename Request::Reply> reply = co_await call;
    arrivals_.push_back({peer, std::move(reply)});
  }

  Arrival take() {
    Arrival arrival = std::move(arrivals_.front());
    arrivals_.pop_front();
    return arrival;
  }

  Messenger& messenger_;
  std::deque<Arrival> arrivals_;
  Scope calls_;
};

}  // namespace trihop::dht
