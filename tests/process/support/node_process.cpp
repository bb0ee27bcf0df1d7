#include "tests/process/support/node_process.h"

#include <nlohmann/json.hpp>

namespace trihop::testing {

NodeProcess::~NodeProcess() {
  if (::testing::Test::HasFailure()) {
    fmt::print("--- log of the node at {}\n{}", to_string(dns), log());
  }
}

bool NodeProcess::start() {
  launch();
  return becomes_ready();
}

void NodeProcess::launch() {
  const Arguments serve = {trihop_program(), "serve", "--data", data, "--listen", to_string(dns), "--threads", "1"};
  process.emplace(wrapper + serve + flags,
                  tools::ChildProcess::Streams{.out = folder / "log", .errors = folder / "log"});
}

bool NodeProcess::becomes_ready() {
  return eventually([this] { return !is_running() || status().ready; }) && is_running();
}

int NodeProcess::stop(int signal_number) {
  process->signal(signal_number);
  return process->wait();
}

NodeSummary NodeProcess::status() const {
  const auto json = nlohmann::json::parse(run({"status", "--json"}).out, nullptr, false);
  if (!json.is_object()) {
    return {};
  }
  return {json.value("ready", false), json.value("settled", false), json.value("nodes", 0U), json.value("blocks", 0U),
          json.value("zones", 0U)};
}

Outcome NodeProcess::dig(const Arguments& arguments, const std::string& program) const {
  return testing::run(wrapper + Arguments{program, "@" + dns.host(), "-p", std::to_string(dns.port)} + arguments);
}

Outcome NodeProcess::run_beside(const Arguments& command) const {
  return testing::run(
      Arguments{"nsenter", "--net", "--mount", "--root", "--wd", "--target", std::to_string(process->id())} + command);
}

ProcessCluster::ProcessCluster(Arguments common_flags)
    : common_flags_(std::move(common_flags) + Arguments{"--secret-file", folder_ / "secret"}) {
  EXPECT_THAT(run_trihop({"secret", folder_ / "secret"}), Succeeds());
}

bool ProcessCluster::grow(std::size_t count) {
  for (; count > 0; --count) {
    if (!add().start()) {
      return false;
    }
  }
  return settles();
}

NodeProcess& ProcessCluster::add(const dht::Address& peer) {
  Arguments flags = common_flags_ + Arguments{"--cluster", to_string(peer)};
  const auto seed = std::find_if(begin(), end(), [](NodeProcess& node) { return node.is_running(); });
  if (seed != end()) {
    flags = flags + Arguments{"--join", to_string(seed->peer)};
  }
  nodes_.emplace_back(flags).peer = peer;
  return nodes_.back();
}

bool ProcessCluster::settles() {
  return eventually([this] {
    const std::size_t running = std::count_if(begin(), end(), [](NodeProcess& node) { return node.is_running(); });
    return std::all_of(begin(), end(), [running](NodeProcess& node) {
      const NodeSummary status = node.status();
      return !node.is_running() || (status.settled && status.nodes == running);
    });
  });
}

}  // namespace trihop::testing
