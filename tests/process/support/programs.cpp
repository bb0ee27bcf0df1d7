#include "tests/process/support/programs.h"

#include <fmt/core.h>

#include <csignal>
#include <thread>

#include "tests/support/temp_folder.h"
#include "tools/demo/child_process.h"

namespace trihop::testing {

using namespace std::chrono_literals;

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  return stream << "status " << outcome.status << "\nout: " << outcome.out << "\nerrors: " << outcome.errors;
}

Outcome run(const Arguments& command, const std::string& input) {
  const TempFolder folder;
  tools::ChildProcess process(command, {folder.write("in", input), folder / "out", folder / "errors"});
  if (!eventually([&process] { return process.exit_status().has_value(); }, 2min)) {
    process.signal(SIGKILL);
  }
  return {process.wait(), contents_of(folder / "out"), contents_of(folder / "errors")};
}

std::string trihop_program() {
  const char* path = std::getenv("TRIHOP");
  return std::filesystem::absolute(path != nullptr ? path : "build/trihop");
}

Outcome run_trihop(const Arguments& arguments) {
  return run(Arguments{trihop_program()} + arguments);
}

bool has_program(const std::string& name) {
  [[maybe_unused]] static const int extended = [] {
    const char* path = std::getenv("PATH");
    return setenv("PATH", fmt::format("{}:/usr/sbin:/sbin", path != nullptr ? path : "/usr/bin").c_str(), 1);
  }();
  return run({"sh", "-c", R"(command -v "$0")", name}).status == 0;
}

Arguments in_namespaces(const std::string& set_up, bool own_network) {
  return Arguments{"unshare", "--mount"} + (own_network ? Arguments{"--net"} : Arguments{}) +
         Arguments{"sh", "-ec", set_up + R"(; exec "$@")", "set-up"};
}

bool eventually(const std::function<bool()>& condition, std::chrono::seconds limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  for (auto pause = 1ms; !condition(); pause = std::min(pause + 1ms + pause / 4, 100ms)) {
    if (std::chrono::steady_clock::now() > deadline) {
      return false;
    }
    std::this_thread::sleep_for(pause);
  }
  return true;
}

}  // namespace trihop::testing
