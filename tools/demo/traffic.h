#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "dht/io/descriptor.h"
#include "dht/net/address.h"
#include "dht/runtime/random.h"

namespace trihop::tools::demo {

/// A demo that was forgotten should not keep its machine awake.
constexpr std::chrono::minutes traffic_duration{60};

/// Made-up queries for the example zone, so that the dashboard has something to show. A few names are popular, and the
/// rate swells and ebbs. Replies are not read.
class Traffic {
 public:
  Traffic(std::span<const dht::Address> servers, unsigned mean_rate);

  /// Sends the queries that have fallen due since the last call, each to any one server.
  void send_due();

 private:
  void send_one();

  std::vector<dht::Descriptor> sockets_;
  double mean_rate_;
  dht::SeededRandom random_{1};
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double seconds_done_ = 0;
  double due_ = 0;
};

}  // namespace trihop::tools::demo
