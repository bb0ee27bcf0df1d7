#pragma once

#include "tools/faults/world.h"

namespace trihop::tools::faults {

/// Clients that send dynamic updates to one zone at many nodes at once. Each update adds two names of its own, and most
/// also raise a counter by compare-and-swap, so the zone's content shows which took effect, how often, and whether
/// whole.
class UpdateClients {
 public:
  explicit UpdateClients(World& world) : world_(world) {}

  bool create_zones(SimulatedHost& host);

  /// Starts a few updates, at random hosts that are up.
  void start_burst();

  /// Starts an update that changes nothing, and only demands that the counter is what the host says.
  void start_check(SimulatedHost& host);

  /// Runs the world until an update at the host has raised the counter. False if several in a row failed.
  bool raise_counter(SimulatedHost& host);

  /// In a healed cluster: every acknowledged update is there, no refused one is, and the counter has counted each once.
  void check_outcomes();

  uint64_t acknowledged() const { return acknowledged_; }

 private:
  enum class Fate { unknown, acknowledged, refused };

  struct Attempt {
    bool counts = false;
    Fate fate = Fate::unknown;
  };

  /// Relative to apex_. An update that does not count goes to the zone below it, so that zones share decisions.
  std::string label_for(std::string_view which, size_t id) const;

  dht::Task<> send(SimulatedHost& host, size_t id);
  dht::Task<> check(SimulatedHost& host);
  wire::Record counter_is(int value) const;
  dht::Task<> expect_visible(SimulatedHost& host, size_t id);

  /// The number in the name's TXT record, -1 if the name is denied, or nothing if the query fails.
  dht::Task<std::optional<int>> read(SimulatedHost& host, std::string label);

  wire::Record text(std::string_view label, size_t number) const;

  World& world_;
  const wire::Name apex_ = wire::Name::from_text("updated.test").value();
  const wire::Name side_apex_ = wire::Name::from_text("side", apex_).value();
  const wire::Name key_ = wire::Name::from_text("updater").value();
  std::vector<Attempt> attempts_;
  std::set<int> values_swapped_;
  uint64_t acknowledged_ = 0;
};

}  // namespace trihop::tools::faults
