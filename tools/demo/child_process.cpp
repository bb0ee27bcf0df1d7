#include "tools/demo/child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

namespace trihop::tools {
namespace {

constexpr int could_not_run = 127;

bool redirect(int stream, const std::string& path, int flags) {
  return ::dup2(::open(path.c_str(), flags | O_CLOEXEC, 0600), stream) == stream;
}

/// Runs between fork and exec, so it must not allocate.
[[noreturn]] void become(char* const* arguments, const ChildProcess::Streams& streams, pid_t parent) {
  sigset_t none;
  sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
  ::setpgid(0, 0);
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  constexpr int append = O_WRONLY | O_CREAT | O_APPEND;
  if (::getppid() == parent && redirect(STDIN_FILENO, streams.in, O_RDONLY) &&
      redirect(STDOUT_FILENO, streams.out, append) && redirect(STDERR_FILENO, streams.errors, append)) {
    ::execvp(arguments[0], arguments);
  }
  ::_exit(could_not_run);
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> command, const Streams& streams) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t index = 0; index < command.size(); ++index) {
    arguments[index] = command[index].data();
  }
  const pid_t parent = ::getpid();
  id_ = ::fork();
  if (id_ == 0) {
    become(arguments.data(), streams, parent);
  }
  if (id_ < 0) {
    exit_status_ = could_not_run;
  }
}

ChildProcess::~ChildProcess() {
  signal(SIGKILL);
  wait();
}

void ChildProcess::signal(int number) {
  if (!exit_status()) {
    ::kill(id_, number);
  }
}

std::optional<int> ChildProcess::exit_status() {
  reap(WNOHANG);
  return exit_status_;
}

int ChildProcess::wait() {
  while (!exit_status_) {
    reap(0);
  }
  return *exit_status_;
}

void ChildProcess::reap(int flags) {
  if (exit_status_) {
    return;
  }
  int status = 0;
  const pid_t ended = ::waitpid(id_, &status, flags);
  if (ended == id_) {
    exit_status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  } else if (ended < 0 && errno == ECHILD) {
    exit_status_ = could_not_run;
  }
}

}  // namespace trihop::tools
