#include "resolver/node/sim/simulated_cluster.h"

namespace trihop::resolver {

dht::Future<dht::Result<std::string>> SimulatedShelf::put(std::string text) {
  texts.push_back(std::move(text));
  dht::Future<dht::Result<std::string>> path(clock_);
  path.set(paths().back());
  return path;
}

std::vector<std::string> SimulatedShelf::paths() const {
  std::vector<std::string> paths;
  while (paths.size() < texts.size()) {
    paths.push_back(fmt::format("set-aside-{}.zone", paths.size()));
  }
  return paths;
}

SimulatedHost::SimulatedHost(dht::sim::Simulator& simulator, dht::sim::Fabric& fabric, NodeOptions node_options)
    : machine(simulator, fabric), options(std::move(node_options)) {
  options.cluster.enrolment.address = machine.port.address();
  options.shelf = &shelf;
}

void SimulatedHost::start() {
  crash();
  ++starts_;
  process_ = std::make_unique<Process>(machine.clock);
  process_->life.spawn(open(*process_));
}

void SimulatedHost::crash() {
  process_.reset();
  machine.disk.crash();
}

dht::Task<> SimulatedHost::open(Process& process) {
  const dht::Environment environment = machine.environment();
  dht::DiskContents contents = machine.disk.contents();
  dht::Result<std::unique_ptr<Node>> node = co_await Node::open(environment, options, std::move(contents));
  if (!node) {
    process.error = node.error();
    co_return;
  }
  const dht::Future<dht::Done> restart_due = (*node)->cluster().restart_due();
  if (!restart_due.ready()) {
    process.node = std::move(*node);
    co_await restart_due.get();
  }
  ++fresh_starts_;
  process.restart = machine.clock.after(dht::Duration::zero(), [this] { start(); });
}

SimulatedCluster::SimulatedCluster(uint64_t seed, NodeOptions options)
    : simulator_(seed), fabric_(simulator_), options_(std::move(options)) {}

SimulatedCluster::~SimulatedCluster() {
  // A node may send as it goes, so every port must outlast every node.
  for (const auto& host : hosts_) {
    host->crash();
  }
}

std::vector<SimulatedHost*> SimulatedCluster::hosts_up() {
  std::vector<SimulatedHost*> up;
  for (const auto& host : hosts_) {
    if (host->is_up()) {
      up.push_back(host.get());
    }
  }
  return up;
}

SimulatedHost& SimulatedCluster::add_host() {
  constexpr size_t seed_count = 2;
  std::vector<SimulatedHost*> members = hosts_up();
  if (members.empty() && !hosts_.empty()) {
    members.push_back(hosts_.front().get());
  }
  simulator_.random().shuffle(members);
  SimulatedHost& host = add_machine();
  for (size_t i = 0; i < std::min(seed_count, members.size()); ++i) {
    host.options.cluster.enrolment.seeds.push_back(members[i]->machine.port.address());
  }
  host.start();
  return host;
}

SimulatedHost& SimulatedCluster::add_machine() {
  return *hosts_.emplace_back(std::make_unique<SimulatedHost>(simulator_, fabric_, options_));
}

bool SimulatedCluster::grow_to(size_t size) {
  while (hosts_.size() < size) {
    add_host();
  }
  return settle();
}

bool SimulatedCluster::settle(dht::Duration limit) {
  const dht::Instant deadline = simulator_.now() + limit;
  while (simulator_.now() < deadline) {
    simulator_.run_for(std::chrono::milliseconds(500));
    if (looks_settled()) {
      return true;
    }
  }
  return false;
}

bool SimulatedCluster::looks_settled() {
  // Surveys are costly, so each node's own view is tried first.
  for (const auto& host : hosts_) {
    if (host->is_running() && !(host->is_up() && host->node().cluster().settled())) {
      return false;
    }
  }
  const std::vector<SimulatedHost*> up = hosts_up();
  std::vector<ClusterStatus> surveys(up.size());
  dht::Scope surveying(simulator_);
  for (size_t i = 0; i < up.size(); ++i) {
    surveying.spawn_into(surveys[i], up[i]->node().status().survey());
  }
  simulator_.run_until([&surveying] { return surveying.empty(); }, std::chrono::minutes(1),
                       std::chrono::milliseconds(10));
  return std::all_of(surveys.begin(), surveys.end(),
                     [&up](const ClusterStatus& status) { return status.settled && status.live_members == up.size(); });
}

dht::Task<std::optional<wire::Message>> ask_node(Node& node, wire::Name name, wire::RrType type, bool recurse) {
  constexpr uint32_t loopback = 0x7f000001;
  wire::Message query = wire::Message::query(name, type);
  query.header.rd = recurse;
  DnsRequest request{query.to_wire(), {dht::Address::v4(loopback, 1024), Transport::tcp}};
  const wire::Bytes response = co_await node.responder().respond(std::move(request));
  wire::Result<wire::Message> message = wire::Message::parse(response);
  if (!message) {
    co_return std::nullopt;
  }
  co_return std::move(*message);
}

}  // namespace trihop::resolver
