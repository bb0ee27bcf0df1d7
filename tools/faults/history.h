#pragma once

#include <map>

#include "tools/faults/world.h"

namespace trihop::tools::faults {

/// The one chain of decisions, pieced together from what the nodes have applied. Two nodes that apply different
/// decisions at one position break the run.
class History {
 public:
  struct Version {
    dht::Position position = 0;

    /// Nothing once the zone is deleted, and before it is made.
    std::optional<resolver::ZoneRoot> root;
    resolver::WriteCause cause{};
  };

  explicit History(World& world) : world_(world) {}

  /// Takes in what the host has applied since the last look. It must be up.
  void observe(SimulatedHost& host);
  void observe_all();

  /// Oldest first, starting with the zone's absence.
  const std::vector<Version>& versions_of(const wire::Name& apex);

  const std::map<wire::Name, std::vector<Version>>& zones() const { return zones_; }
  dht::Position position() const { return replayed_; }

 private:
  void replay(const dht::Bytes& decision);

  World& world_;
  std::map<dht::Position, dht::SharedBytes> decisions_;

  /// By host: which of its starts was last looked at, and how far.
  std::map<dht::sim::MachineIndex, std::pair<size_t, dht::Position>> observed_;
  dht::Position replayed_ = 1;
  std::map<wire::Name, std::vector<Version>> zones_;
};

}  // namespace trihop::tools::faults
