#include "tools/demo/demo.h"

#include <netinet/in.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <list>

#include "dht/io/file.h"
#include "dht/io/socket.h"
#include "dht/io/tls/secret.h"
#include "tools/demo/child_process.h"

namespace trihop::tools::demo {

/// examples/example.com.zone, compiled in.
extern const std::string_view example_zone;

namespace {

/// Short, so that someone who kills a node sees the cluster heal.
constexpr const char* demo_repair_after = "5";

constexpr timespec readiness_poll = {0, 30'000'000};

/// Holds back the signals that the demo waits for.
class Signals {
 public:
  Signals() {
    sigemptyset(&set_);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGCHLD}) {
      sigaddset(&set_, number);
    }
    ::sigprocmask(SIG_BLOCK, &set_, nullptr);
  }

  /// Waits for a child to end or the time to pass, and returns true. False if the user wants to stop.
  bool wait(const timespec* limit = nullptr) {
    const int number = ::sigtimedwait(&set_, nullptr, limit);
    interrupted_ = interrupted_ || (number > 0 && number != SIGCHLD);
    return !interrupted_;
  }

  bool interrupted() const { return interrupted_; }

 private:
  sigset_t set_{};
  bool interrupted_ = false;
};

struct DemoNode {
  std::string folder;
  dht::Address dns;
  dht::Address peer;
  std::optional<ChildProcess> process;
};

class Demo {
 public:
  Demo(const DemoOptions& options, std::string folder) : options_(options), folder_(std::move(folder)) {}
  Demo(const Demo&) = delete;
  ~Demo() {
    nodes_.clear();
    std::filesystem::remove_all(folder_, ignored_);
  }

  dht::Result<> run() {
    dht::Result<> started = start();
    if (signals_.interrupted()) {
      return {};
    }
    if (started) {
      print_welcome();
      while (signals_.wait()) {
        report_stopped_nodes();
      }
    }
    return started;
  }

 private:
  std::string secret_file() const { return folder_ + "/secret"; }
  std::string zone_file() const { return folder_ + "/example.com.zone"; }

  dht::Result<> start() {
    dht::Result<> outcome = dht::write_secret_file(secret_file())
                                .and_then([this] { return dht::write_private_file(zone_file(), example_zone); })
                                .and_then([this] { return choose_ports(); });
    for (DemoNode& node : nodes_) {
      outcome = outcome.and_then([&] { return start_node(node); });
    }
    if (outcome && !succeeds({"import", "--data", nodes_.front().folder, zone_file()})) {
      return dht::failure("the example zone was not imported:\n{}", read_log(folder_ + "/commands.log"));
    }
    return outcome;
  }

  dht::Result<> choose_ports() {
    std::vector<dht::Address> free;
    for (unsigned port = options_.first_port; port <= UINT16_MAX && free.size() < 2 * options_.nodes; ++port) {
      if (const auto address = dht::Address::v4(INADDR_LOOPBACK, port); dht::check_port_is_free(address, "--port")) {
        free.push_back(address);
      }
    }
    if (free.size() < 2 * options_.nodes) {
      return dht::failure("too few ports are free from {} up. Give a lower --port", options_.first_port);
    }
    for (std::size_t index = 0; index < options_.nodes; ++index) {
      DemoNode& node = nodes_.emplace_back();
      node.folder = fmt::format("{}/node{}", folder_, index + 1);
      node.dns = free[index];
      node.peer = free[options_.nodes + index];
    }
    return {};
  }

  dht::Result<> start_node(DemoNode& node) {
    std::vector<std::string> command = {program_, "serve"};
    const auto add = [&command](const char* flag, const std::string& value) {
      command.insert(command.end(), {flag, value});
    };
    add("--data", node.folder);
    add("--listen", to_string(node.dns));
    add("--cluster", to_string(node.peer));
    add("--secret-file", secret_file());
    add("--overlay", options_.overlay);
    add("--repair-after", demo_repair_after);
    add("--threads", "1");
    if (&node != &nodes_.front()) {
      add("--join", to_string(nodes_.front().peer));
    }
    const std::string log = node.folder + ".log";
    node.process.emplace(command, ChildProcess::Streams{.out = log, .errors = log});
    while (!succeeds({"status", "--data", node.folder})) {
      if (node.process->exit_status() || !signals_.wait(&readiness_poll)) {
        return dht::failure("a node did not start:\n{}", read_log(log));
      }
    }
    return {};
  }

  bool succeeds(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), program_);
    const std::string log = folder_ + "/commands.log";
    ::unlink(log.c_str());
    return ChildProcess(arguments, {.out = "/dev/null", .errors = log}).wait() == 0;
  }

  static std::string read_log(const std::string& log) { return dht::read_file(log, 1 << 20).value_or(""); }

  void print_welcome() const {
    fmt::print("A trihop cluster is serving example.com.\n\n  {:<17}{:<9}DATA FOLDER\n", "DNS", "PROCESS");
    for (const DemoNode& node : nodes_) {
      fmt::print("  {:<17}{:<9}{}\n", to_string(node.dns), node.process->id(), node.folder);
    }
    fmt::print(
        "\nIn another terminal, try:\n\n"
        "  dig @127.0.0.1 -p {0} www.example.com\n"
        "  {1} status --data {2}\n"
        "  {1} trace --data {2} host7.example.com\n",
        nodes_.back().dns.port, program_, nodes_.back().folder);
    if (nodes_.size() >= 3) {
      fmt::print("  kill -9 {}      # then ask again: every name is still answered\n", nodes_.front().process->id());
    }
    fmt::print("\nPress Ctrl-C to stop the cluster and delete its data.\n");
    std::fflush(stdout);
  }

  void report_stopped_nodes() {
    for (DemoNode& node : nodes_) {
      if (node.process && node.process->exit_status()) {
        fmt::print(stderr, "The node at {} has stopped. Its log is {}.log\n", to_string(node.dns), node.folder);
        node.process.reset();
      }
    }
  }

  const DemoOptions& options_;
  std::string folder_;
  std::error_code ignored_;
  std::string program_ = std::filesystem::read_symlink("/proc/self/exe", ignored_);
  Signals signals_;
  std::list<DemoNode> nodes_;
};

}  // namespace

dht::Result<> run_demo(const DemoOptions& options) {
  std::error_code error;
  std::string folder = std::filesystem::temp_directory_path(error) / "trihop-demo-XXXXXX";
  if (error || ::mkdtemp(folder.data()) == nullptr) {
    return dht::failure("cannot make a temporary folder. Set TMPDIR to one that you may write");
  }
  return Demo(options, folder).run();
}

}  // namespace trihop::tools::demo
