#pragma once

#include <csignal>
#include <deque>

#include "tests/process/support/dns_client.h"
#include "tests/process/support/programs.h"
#include "tests/support/free_port.h"
#include "tests/support/temp_folder.h"
#include "tools/demo/child_process.h"

namespace trihop::testing {

/// The fields of `trihop status --json` that tests wait on. All are zero for a node that does not reply.
struct NodeSummary {
  bool ready = false;
  bool settled = false;
  std::size_t nodes = 0;
  std::size_t blocks = 0;
  std::size_t zones = 0;
};

/// A `trihop serve` process with a folder and a port of its own. If the test has failed, it prints its log as it goes.
class NodeProcess {
 public:
  explicit NodeProcess(Arguments serve_flags = {}) : flags(std::move(serve_flags)) {}
  ~NodeProcess();

  /// Starts the process, and waits until it is ready or has ended. Whether it is ready.
  [[nodiscard]] bool start();
  void launch();
  [[nodiscard]] bool becomes_ready();

  /// Sends the signal, and returns the exit status.
  int stop(int signal_number = SIGKILL);
  bool is_running() { return process && !process->exit_status(); }

  /// Runs a trihop command against this node, such as run({"zone", "list"}).
  Outcome run(const Arguments& arguments) const { return run_trihop(arguments + Arguments{"--data", data}); }
  Outcome import(std::string_view zone_text) const { return run({"import", folder.write("import.zone", zone_text)}); }
  NodeSummary status() const;
  std::string log() const { return contents_of(folder / "log"); }

  std::string ask(std::string_view name, wire::RrType type = wire::RrType::a) const {
    return testing::ask(dns, name, type);
  }

  /// Runs dig, or kdig or delv, against this node.
  Outcome dig(const Arguments& arguments, const std::string& program = "dig") const;

  /// Runs a program in the running node's network and mount namespaces.
  Outcome run_beside(const Arguments& command) const;

  // These may be changed before start().
  TempFolder folder;
  std::string data = folder / "data";
  dht::Address dns = loopback(free_port());
  Arguments flags;
  /// What the node and dig run under, such as `ip netns exec NAME`.
  Arguments wrapper;

  /// Its --cluster address, if a ProcessCluster made it.
  dht::Address peer;
  std::optional<tools::ChildProcess> process;
};

/// Nodes that share a secret and some flags.
class ProcessCluster {
 public:
  explicit ProcessCluster(Arguments common_flags = {});

  /// Starts this many more nodes, and waits until the cluster has settled.
  [[nodiscard]] bool grow(std::size_t count);

  /// A node that is yet to be started. It joins through a running one, or else founds the cluster.
  NodeProcess& add(const dht::Address& peer = loopback(free_port()));

  /// Whether the running nodes come to see just each other, with nothing left to move.
  [[nodiscard]] bool settles();

  NodeProcess& operator[](std::size_t index) { return nodes_.at(index); }
  auto begin() { return nodes_.begin(); }
  auto end() { return nodes_.end(); }

 private:
  TempFolder folder_;
  Arguments common_flags_;
  std::deque<NodeProcess> nodes_;
};

}  // namespace trihop::testing
