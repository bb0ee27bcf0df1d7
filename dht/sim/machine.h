#pragma once

#include "dht/runtime/environment.h"
#include "dht/sim/fabric.h"
#include "dht/sim/sim_disk.h"

namespace trihop::dht::sim {

/// A simulated computer. It outlasts the nodes that run on it: to crash one, destroy it and call disk.crash().
struct Machine {
  Machine(Simulator& simulator, Fabric& fabric)
      : clock(simulator), random(simulator.random().next()), port(fabric), disk(clock, random), worker(clock) {}

  Environment environment() { return {clock, random, port, disk, worker}; }

  MachineClock clock;
  SeededRandom random;
  Fabric::Port port;
  SimDisk disk;
  InlineWorker worker;
};

}  // namespace trihop::dht::sim
