#pragma once

#include "tools/faults/history.h"
#include "tools/faults/zone_model.h"

namespace trihop::tools::faults {

/// Clients that import, roll back, delete and query zones at random nodes, and hold every outcome to the invariants.
class ZoneClients {
 public:
  ZoneClients(World& world, History& history);

  /// Each starts one request at a host that is up. A crash of the host cancels it.
  void start_write(SimulatedHost& host);
  void start_query(SimulatedHost& host);

  /// Imports a new version of every zone. False unless all are acknowledged.
  bool import_all(SimulatedHost& host);

  /// Asks every node that is up for names of every zone, and demands the latest version.
  void check_all_serve_latest();

  /// No refused write has taken effect, and no current version has lost a block.
  void audit();

  /// A node that could not store the catalog, and then restarts, may go back.
  void forgive(const SimulatedHost& host);

  uint64_t writes_acknowledged() const { return writes_acknowledged_; }
  uint64_t answers_checked() const { return answers_checked_; }

 private:
  struct Zone {
    ZoneModel draft;

    /// What each import sent, by serial.
    std::map<uint32_t, ZoneModel> sent;
    std::set<uint32_t> refused;

    /// By host: the index in the history of the oldest version that it may still answer from.
    std::map<dht::sim::MachineIndex, size_t> floors;
  };

  dht::Task<bool> import(SimulatedHost& host, Zone& zone);
  dht::Task<> roll_back(SimulatedHost& host, Zone& zone);
  dht::Task<> erase(SimulatedHost& host, Zone& zone);
  dht::Task<bool> query(SimulatedHost& host, Zone& zone, bool must_answer);

  void check_acknowledged(SimulatedHost& host, Zone& zone, dht::Instant started, size_t versions_before,
                          const std::function<bool(const History::Version&)>& is_ours);
  std::optional<ZoneModel> model_at(const Zone& zone, size_t index);

  World& world_;
  History& history_;
  std::vector<Zone> zones_;
  uint64_t writes_acknowledged_ = 0;
  uint64_t answers_checked_ = 0;
};

}  // namespace trihop::tools::faults
