#include "tools/demo/demo.h"

#include <netinet/in.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <list>

#include "dht/io/file.h"
#include "dht/io/socket.h"
#include "dht/io/tls/secret.h"
#include "tools/demo/child_process.h"
#include "tools/demo/controls.h"
#include "tools/demo/traffic.h"

namespace trihop::tools::demo {

/// examples/example.com.zone, compiled in.
extern const std::string_view example_zone;

namespace {

/// Short, so that someone who kills a node sees the cluster heal.
constexpr int demo_repair_seconds = 5;

/// How often the demo looks at its nodes and its terminal, and sends queries.
constexpr std::chrono::milliseconds demo_tick{30};

/// With fewer, the keepers would lose their majority.
constexpr std::size_t fewest_nodes_to_lose_one = 3;

/// Browsers refuse these, so a link to one would not work. The Fetch standard's "bad ports" above 1023.
constexpr std::array ports_that_browsers_refuse{1719U, 1720U, 1723U, 2049U, 3659U, 4045U, 4190U, 5060U, 5061U, 6000U,
                                                6566U, 6665U, 6666U, 6667U, 6668U, 6669U, 6679U, 6697U, 10080U};

/// The example zone has only a few blocks. With this one too, every node has a share to show, and to lose.
constexpr std::string_view ballast_zone = R"($ORIGIN example.net.
$TTL 1h
@ SOA ns1.example.com. hostmaster.example.com. 1 2h 15m 2w 5m
@ NS ns1.example.com.
@ NS ns2.example.com.
$GENERATE 1-4000 sensor$ AAAA 2001:db8:2::${0,0,x}
$GENERATE 1-4000 sensor$ TXT "Sensor $ is made up, so that the demo has data enough to spread over all of its nodes."
)";

struct DemoNode {
  std::size_t number = 0;
  std::string folder;
  dht::Address dns;
  dht::Address peer;
  std::optional<ChildProcess> process;

  std::string log() const { return folder + ".log"; }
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
    if (controls_.wants_to_stop()) {
      return {};
    }
    if (started) {
      print_welcome();
      attend();
    }
    return started;
  }

 private:
  std::string secret_file() const { return folder_ + "/secret"; }

  dht::Result<> start() {
    dht::Result<> outcome = dht::write_secret_file(secret_file()).and_then([this] { return choose_ports(); });
    for (DemoNode& node : nodes_) {
      outcome = outcome.and_then([&] { return start_node(node); });
    }
    return outcome.and_then([this] { return import_zone("example.com", example_zone); })
        .and_then([this] { return import_zone("example.net", ballast_zone); })
        .and_then([this] {
          return ask(nodes_.front(), {"token", "add", "demo"});
        })
        .map([this](const std::string& line) { token_ = line.substr(0, line.find('\n')); });
  }

  dht::Result<> import_zone(std::string_view name, std::string_view text) const {
    const std::string file = fmt::format("{}/{}.zone", folder_, name);
    return dht::write_private_file(file, text)
        .and_then([&] {
          return ask(nodes_.front(), {"import", file});
        })
        .map([](const std::string& /*report*/) {});
  }

  dht::Result<> choose_ports() {
    const std::size_t needed = 2 * options_.nodes + 1;
    std::vector<dht::Address> free;
    for (unsigned port = options_.first_port; port <= UINT16_MAX && free.size() < needed; ++port) {
      const auto address = dht::Address::v4(INADDR_LOOPBACK, port);
      const bool suits = free.size() + 1 < needed || !std::ranges::binary_search(ports_that_browsers_refuse, port);
      if (suits && dht::check_port_is_free(address, "--port")) {
        free.push_back(address);
      }
    }
    if (free.size() < needed) {
      return dht::failure("too few ports are free from {} up. Give a lower --port", options_.first_port);
    }
    for (std::size_t index = 0; index < options_.nodes; ++index) {
      DemoNode& node = nodes_.emplace_back();
      node.number = index + 1;
      node.folder = fmt::format("{}/node{}", folder_, node.number);
      node.dns = free[index];
      node.peer = free[options_.nodes + index];
    }
    dashboard_ = free.back();
    return {};
  }

  void launch(DemoNode& node) {
    std::vector<std::string> command = {program_, "serve"};
    const auto add = [&command](const char* flag, const std::string& value) {
      command.insert(command.end(), {flag, value});
    };
    add("--data", node.folder);
    add("--listen", to_string(node.dns));
    add("--cluster", to_string(node.peer));
    add("--secret-file", secret_file());
    add("--overlay", options_.overlay);
    add("--repair-after", std::to_string(demo_repair_seconds));
    add("--threads", "1");
    if (&node == &nodes_.front()) {
      add("--http", to_string(dashboard_));
    } else {
      add("--join", to_string(nodes_.front().peer));
    }
    node.process.emplace(command, ChildProcess::Streams{.out = node.log(), .errors = node.log()});
  }

  dht::Result<> start_node(DemoNode& node) {
    launch(node);
    while (!ask(node, {"status"})) {
      if (node.process->exit_status() || controls_.wait(demo_tick) == Controls::Wish::stop) {
        return dht::failure("a node did not start:\n{}", read_log(node.log()));
      }
    }
    return {};
  }

  /// Runs a command at a node, and returns what it printed.
  dht::Result<std::string> ask(const DemoNode& node, std::vector<std::string> command) const {
    command.insert(command.begin(), program_);
    command.insert(command.end(), {"--data", node.folder});
    const ChildProcess::Streams streams{.out = folder_ + "/command.out", .errors = folder_ + "/command.log"};
    ::unlink(streams.out.c_str());
    ::unlink(streams.errors.c_str());
    if (ChildProcess(command, streams).wait() != 0) {
      return dht::failure("the demo's `trihop {}` failed:\n{}", command[1], read_log(streams.errors));
    }
    return read_log(streams.out);
  }

  static std::string read_log(const std::string& log) { return dht::read_file(log, 1 << 20).value_or(""); }

  void print_welcome() const {
    fmt::print(
        "A trihop cluster is serving example.com and example.net. Open its dashboard:\n\n  http://{}/#token={}\n\n",
        to_string(dashboard_), token_);
    constexpr std::string_view row = "  {:<6}{:<17}{:<17}{:<9}{}\n";
    fmt::print(row, "NODE", "DNS", "CLUSTER", "PROCESS", "DATA FOLDER");
    for (const DemoNode& node : nodes_) {
      fmt::print(row, node.number, to_string(node.dns), to_string(node.peer), node.process->id(), node.folder);
    }
    fmt::print(
        "\nIn another terminal, try:\n\n"
        "  dig @127.0.0.1 -p {0} www.example.com\n"
        "  {1} status --data {2}\n"
        "  {1} trace --data {2} host7.example.com\n\n",
        nodes_.front().dns.port, program_, nodes_.front().folder);
    if (nodes_.size() >= fewest_nodes_to_lose_one) {
      print_how_to_kill(nodes_.back());
    }
    if (options_.query_rate > 0) {
      fmt::print("To fill the charts, the demo sends its nodes about {} made-up queries a second, for {} minutes.\n",
                 options_.query_rate, traffic_duration.count());
    }
    fmt::print("Press Ctrl-C to stop the cluster and delete its data.\n");
    std::fflush(stdout);
  }

  void print_how_to_kill(const DemoNode& victim) const {
    fmt::print("Then kill node {} and watch the dashboard, which node 1 serves:\n\n  kill -9 {}\n\n", victim.number,
               victim.process->id());
    if (nodes_.size() > fewest_nodes_to_lose_one) {
      fmt::print("Every name is still answered, and after {} seconds the others rebuild the lost copies.\n",
                 demo_repair_seconds);
    } else {
      fmt::print("Every name is still answered. To see the lost copies rebuilt too, run the demo with more nodes.\n");
    }
    fmt::print("{}\n\n", how_to_revive());
  }

  static std::string how_to_revive() {
    return fmt::format("To bring it back, press Enter here, or run: kill -USR1 {}", ::getpid());
  }

  void attend() {
    std::vector<dht::Address> servers;
    for (const DemoNode& node : nodes_) {
      servers.push_back(node.dns);
    }
    Traffic traffic(servers, options_.query_rate);
    while (!controls_.wants_to_stop()) {
      const Controls::Wish wish = controls_.wait(demo_tick);
      for (DemoNode& node : nodes_) {
        look_after(node, wish);
      }
      traffic.send_due();
    }
  }

  void look_after(DemoNode& node, Controls::Wish wish) {
    if (node.process && node.process->exit_status()) {
      node.process.reset();
      fmt::print(stderr, "\nNode {} has stopped. Its log is {}\n{}\n", node.number, node.log(), how_to_revive());
    }
    if (!node.process && wish == Controls::Wish::revive) {
      launch(node);
      fmt::print(stderr, "Node {} is starting again, as process {}.\n", node.number, node.process->id());
    }
  }

  const DemoOptions& options_;
  std::string folder_;
  std::error_code ignored_;
  std::string program_ = std::filesystem::read_symlink("/proc/self/exe", ignored_);
  Controls controls_;
  dht::Address dashboard_;
  std::string token_;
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
