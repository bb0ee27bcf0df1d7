#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace trihop::tools {

/// A program that this one started. It is killed when this object is destroyed, or when the thread that made it ends,
/// however that happens. It has a process group of its own, so the terminal's signals reach only its parent.
class ChildProcess {
 public:
  /// The paths of its standard streams. Output is appended.
  struct Streams {
    std::string in = "/dev/null";
    std::string out;
    std::string errors;
  };

  /// As in a shell, the program is looked for in PATH, and one that cannot be run ends with status 127.
  ChildProcess(std::vector<std::string> command, const Streams& streams);
  ChildProcess(const ChildProcess&) = delete;
  ~ChildProcess();

  pid_t id() const { return id_; }

  /// Does nothing once the process has ended.
  void signal(int number);

  /// The exit status, or 128 plus the number of the signal that ended it. Nothing while it runs.
  std::optional<int> exit_status();

  int wait();

 private:
  void reap(int flags);

  pid_t id_ = -1;
  std::optional<int> exit_status_;
};

}  // namespace trihop::tools
