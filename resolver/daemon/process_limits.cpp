#include "resolver/daemon/process_limits.h"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>

namespace trihop::resolver {
namespace {

/// Left to itself, glibc raises both of its thresholds with each large buffer that is freed, and then keeps up to
/// 64 MiB for each thread.
constexpr int large_allocation = 2 << 20;

/// Lets the other threads drop their share of the work's buffers first.
constexpr dht::Duration trim_delay = std::chrono::milliseconds(50);

/// For what repair, and imports at other nodes, leave behind.
constexpr dht::Duration trim_interval = std::chrono::seconds(30);

}  // namespace

void prepare_process() {
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  ::mallopt(M_MMAP_THRESHOLD, large_allocation);
  ::mallopt(M_TRIM_THRESHOLD, large_allocation);
}

dht::Task<> return_freed_memory(dht::Clock& clock, dht::Worker& worker, dht::Signal& much_was_freed) {
  while (true) {
    co_await much_was_freed.wait_for(trim_interval);
    co_await clock.sleep(trim_delay);
    worker.run([] { return ::malloc_trim(0); });
  }
}

}  // namespace trihop::resolver
