#pragma once

#include <memory>
#include <vector>

#include "dht/sim/machine.h"
#include "resolver/node/node.h"
#include "resolver/node/shelf.h"

namespace trihop::resolver {

class SimulatedShelf final : public Shelf {
 public:
  explicit SimulatedShelf(dht::Clock& clock) : clock_(clock) {}

  dht::Future<dht::Result<std::string>> put(std::string text) override;
  std::vector<std::string> paths() const override;

  std::vector<std::string> texts;

 private:
  dht::Clock& clock_;
};

/// A simulated machine, and the node that runs on it now.
class SimulatedHost {
 public:
  SimulatedHost(dht::sim::Simulator& simulator, dht::sim::Fabric& fabric, NodeOptions node_options);

  /// Starts the process on whatever the disk holds. It is up once the node has opened. Like the daemon, it
  /// starts again when the node asks for that.
  void start();

  /// Ends the process at once, with its tasks, and drops some of what was not synced.
  void crash();

  bool is_running() const { return process_ != nullptr && !process_->error; }
  bool is_up() const { return process_ != nullptr && process_->node != nullptr; }

  size_t starts() const { return starts_; }

  /// Those of the starts that the node itself has asked for.
  size_t fresh_starts() const { return fresh_starts_; }

  /// Why the node did not open, if it did not.
  std::optional<std::string> error() const { return process_ ? process_->error : std::nullopt; }

  /// These two need the host to be up. Work that uses the node belongs in tasks(), so that a crash cancels it.
  Node& node() { return *process_->node; }
  dht::Scope& tasks() { return process_->tasks; }

  dht::sim::Machine machine;
  SimulatedShelf shelf{machine.clock};
  NodeOptions options;

 private:
  struct Process {
    explicit Process(dht::Clock& clock) : life(clock), tasks(clock) {}

    std::unique_ptr<Node> node;
    std::optional<std::string> error;
    dht::Timer restart;
    dht::Scope life;
    dht::Scope tasks;
  };

  dht::Task<> open(Process& process);

  std::unique_ptr<Process> process_;
  size_t starts_ = 0;
  size_t fresh_starts_ = 0;
};

/// Whole nodes on simulated machines.
class SimulatedCluster {
 public:
  explicit SimulatedCluster(uint64_t seed, NodeOptions options = {});
  ~SimulatedCluster();

  dht::sim::Simulator& simulator() { return simulator_; }
  dht::sim::Fabric& fabric() { return fabric_; }

  /// What hosts that are added from now on start with.
  NodeOptions& options() { return options_; }

  size_t size() const { return hosts_.size(); }
  SimulatedHost& host(size_t index) { return *hosts_[index]; }

  Node& node(size_t index) { return host(index).node(); }
  std::vector<SimulatedHost*> hosts_up();

  /// Starts a node that joins through some that are up. The first founds the cluster. No time passes.
  SimulatedHost& add_host();

  /// Adds a machine on which nothing runs yet, and which has no seeds.
  SimulatedHost& add_machine();

  /// Adds nodes, all at once but for a founder, and waits until the cluster has settled.
  bool grow_to(size_t size);

  /// Runs until every running node is up, and each one's survey says that the cluster of them all has settled.
  bool settle(dht::Duration limit = std::chrono::minutes(3));

  /// Runs the world until the task ends, which must be within ten minutes.
  template <typename T>
  T finish(dht::Task<T> task) {
    return simulator_.finish(std::move(task)).value();
  }

 private:
  bool looks_settled();

  dht::sim::Simulator simulator_;
  dht::sim::Fabric fabric_;
  NodeOptions options_;
  std::vector<std::unique_ptr<SimulatedHost>> hosts_;
};

/// Asks as a client on loopback does over TCP. Nothing if the response is missing or malformed.
dht::Task<std::optional<wire::Message>> ask_node(Node& node, wire::Name name, wire::RrType type, bool recurse = false);

}  // namespace trihop::resolver
