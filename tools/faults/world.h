#pragma once

#include <set>

#include "resolver/node/sim/simulated_cluster.h"

namespace trihop::tools::faults {

using namespace std::chrono_literals;
using resolver::SimulatedHost;

/// The cluster of one run, and what its nemesis, clients and checkers all need to know.
class World {
 public:
  World(uint64_t seed, resolver::NodeOptions options) : cluster(seed, std::move(options)), start_(now()) {}

  dht::sim::Simulator& simulator() { return cluster.simulator(); }
  dht::Random& random() { return simulator().random(); }
  dht::Instant now() { return simulator().now(); }

  /// But for those that are astray.
  std::vector<SimulatedHost*> hosts_up();

  /// Null if none is up.
  SimulatedHost* random_host_up();

  /// Adds a line to the run's story, which --verbose prints.
  template <typename... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) {
    tell(fmt::format(format, std::forward<Args>(args)...));
  }

  /// Records that an invariant is broken. The first stands.
  template <typename... Args>
  void violate(fmt::format_string<Args...> format, Args&&... args) {
    const std::string what = fmt::format(format, std::forward<Args>(args)...);
    tell("BROKEN: " + what);
    violation_ = violation_.value_or(what);
  }

  const std::optional<std::string>& violation() const { return violation_; }

  /// Differs between two runs whose stories differ in any word or moment.
  uint64_t fingerprint() const { return fingerprint_; }

  /// Whether nothing has troubled the network, or slowed a disk, from a few seconds before this moment until now.
  bool calm_since(dht::Instant moment) const { return troubles == 0 && last_trouble + 3s < moment; }

  resolver::SimulatedCluster cluster;

  /// The faults now in force that may keep a live node from hearing of a write in time, and when the last one ended.
  int troubles = 0;
  dht::Instant last_trouble;

  /// While set, every query must be answered, but at the `excused` hosts.
  bool promises_answers = false;
  std::set<const SimulatedHost*> excused;

  /// While set, two copies must be left of each write when it is acknowledged.
  bool promises_copies = true;

  /// Hosts that may be on another history than the cluster. No client uses them.
  std::set<const SimulatedHost*> astray;

  /// Hosts whose folders or histories an operator has touched. No other may ever have to start afresh.
  std::set<const SimulatedHost*> tampered;

  /// Hosts whose disks are gone for good, and when the last one went.
  std::set<const SimulatedHost*> destroyed;
  dht::Instant last_destruction;

 private:
  void tell(const std::string& line);

  dht::Instant start_;
  std::optional<std::string> violation_;
  uint64_t fingerprint_ = 0;
};

inline dht::sim::MachineIndex number_of(const SimulatedHost& host) {
  return host.machine.port.index();
}

}  // namespace trihop::tools::faults
