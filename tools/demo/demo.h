#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dht/result.h"

namespace trihop::tools::demo {

/// Each node is a process with several threads, and they all share this machine.
constexpr std::size_t max_nodes = 64;

/// The demo's queries are for show, and come from one thread. Load is for dnsperf to make.
constexpr unsigned max_query_rate = 10'000;

struct DemoOptions {
  std::size_t nodes = 5;

  /// The nodes take the free ports from here up.
  std::uint16_t first_port = 5300;

  std::string overlay = "fpn";

  /// Made-up queries in a second, to all nodes together.
  unsigned query_rate = 200;
};

/// The body of `trihop demo`. It returns when the process is interrupted, and leaves nothing behind.
dht::Result<> run_demo(const DemoOptions& options);

}  // namespace trihop::tools::demo
