#include "resolver/transport/query_thread.h"

#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace trihop::resolver {
namespace {

/// The first version of the kernel's sched_attr, which glibc 2.36 does not declare.
struct SchedulingAttributes {
  uint32_t size = sizeof(SchedulingAttributes);
  uint32_t policy = 0;
  uint64_t flags = 0;
  int32_t nice = 0;
  uint32_t priority = 0;
  uint64_t runtime_nanoseconds = 0;
  uint64_t deadline = 0;
  uint64_t period = 0;
};

/// From Linux 6.12 on, a thread that asks for short time slices gets a core sooner when it wakes, though no larger a
/// share of it. That keeps queries from waiting behind an import. It needs no privilege, and older kernels ignore it.
void ask_for_short_time_slices() {
  constexpr uint64_t shortest_slice_nanoseconds = 100'000;
  SchedulingAttributes attributes;
  if (::syscall(SYS_sched_getattr, 0, &attributes, sizeof attributes, 0) == 0 && attributes.policy == SCHED_OTHER) {
    attributes.runtime_nanoseconds = shortest_slice_nanoseconds;
    ::syscall(SYS_sched_setattr, 0, &attributes, 0);
  }
}

}  // namespace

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
    ask_for_short_time_slices();
    loop_.run();
  });
}

}  // namespace trihop::resolver
