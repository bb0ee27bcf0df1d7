#include "resolver/daemon/process_limits.h"

#include <malloc.h>
#include <sys/resource.h>

#include <csignal>

namespace trihop::resolver {
namespace {

/// Left to itself, glibc raises both of its thresholds with each large buffer that is freed, and then keeps up to
/// 64 MiB for each thread.
constexpr int large_allocation = 2 << 20;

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

}  // namespace trihop::resolver
