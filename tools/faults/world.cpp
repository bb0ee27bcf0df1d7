#include "tools/faults/world.h"

#include "dht/runtime/log.h"

namespace trihop::tools::faults {

std::vector<SimulatedHost*> World::hosts_up() {
  std::vector<SimulatedHost*> up = cluster.hosts_up();
  std::erase_if(up, [this](const SimulatedHost* host) { return astray.contains(host); });
  return up;
}

SimulatedHost* World::random_host_up() {
  const std::vector<SimulatedHost*> up = hosts_up();
  return up.empty() ? nullptr : random().pick(up);
}

void World::tell(const std::string& line) {
  const dht::Duration elapsed = now() - start_;
  fingerprint_ = dht::scramble(fingerprint_ ^ dht::Key::of(wire::as_bytes(line)).bits) + elapsed.count();
  dht::log::info("{:9.3f} s  {}", dht::to_seconds(elapsed), line);
}

}  // namespace trihop::tools::faults
