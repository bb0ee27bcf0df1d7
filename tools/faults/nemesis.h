#pragma once

#include "tools/faults/history.h"

namespace trihop::tools::faults {

/// Does to the cluster what the world does. It destroys at most one disk and rots at most one copy in a run, which a
/// cluster must survive; everything else it does without measure.
class Nemesis {
 public:
  /// `on_amnesia` is called for a host that crashes after its disk has refused the catalog.
  Nemesis(World& world, History& history, std::function<void(const SimulatedHost&)> on_amnesia);

  /// Starts one fault at random. Most end by themselves within seconds.
  void strike();

  /// One of the events that must fail no query, from a settled cluster: joins, a leave, a rolling restart, a hang, or
  /// the loss of two nodes. It runs the simulation meanwhile.
  void trial();

  /// Ends every fault, and restarts every node that still has its disk, and any that has the old release.
  void heal();

  void crash(SimulatedHost& host);

  /// Does nothing to a host that is running, or gone for good.
  void restart(SimulatedHost& host);

 private:
  void crash_some();
  void partition();
  void degrade_network();
  void hang(SimulatedHost& host, dht::Duration span);
  void fill_disk();
  void fail_reads();
  void slow_disk();
  void jump_clock();
  void rot_copy();
  void destroy_host();
  void join();
  void leave();
  dht::Task<> leave_and_stop(SimulatedHost& host);

  SimulatedHost& random_host();
  dht::Duration random_span();
  bool can_spare_a_node();
  void later(dht::Duration delay, std::function<void()> action);
  void trouble_for(dht::Duration span, std::function<void()> undo);

  World& world_;
  History& history_;
  std::function<void(const SimulatedHost&)> on_amnesia_;
  dht::sim::Fabric::Conditions usual_;
  std::set<const SimulatedHost*> gone_;
  bool has_rotted_ = false;
  bool has_left_ = false;
  std::vector<dht::Timer> timers_;
};

}  // namespace trihop::tools::faults
