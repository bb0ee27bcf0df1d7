#include "tools/demo/controls.h"

#include <poll.h>
#include <unistd.h>

#include <array>

namespace trihop::tools::demo {
namespace {

/// It reads nothing from a pipe or as a background job, since that input is meant for another program.
bool line_was_entered() {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  std::array<char, 256> line{};
  return ::tcgetpgrp(STDIN_FILENO) == ::getpgrp() && ::poll(&input, 1, 0) == 1 &&
         ::read(STDIN_FILENO, line.data(), line.size()) > 0;
}

}  // namespace

Controls::Controls() {
  sigemptyset(&signals_);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGUSR1}) {
    sigaddset(&signals_, number);
  }
  ::sigprocmask(SIG_BLOCK, &signals_, nullptr);
}

Controls::Wish Controls::wait(std::chrono::milliseconds limit) {
  const timespec time{.tv_sec = limit.count() / 1000, .tv_nsec = limit.count() % 1000 * 1'000'000};
  const int number = ::sigtimedwait(&signals_, nullptr, &time);
  wants_to_stop_ |= number > 0 && number != SIGUSR1;
  if (wants_to_stop_) {
    return Wish::stop;
  }
  return number == SIGUSR1 || line_was_entered() ? Wish::revive : Wish::none;
}

}  // namespace trihop::tools::demo
