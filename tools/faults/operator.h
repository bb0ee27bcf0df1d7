#pragma once

#include "tools/faults/nemesis.h"
#include "tools/faults/update_clients.h"
#include "tools/faults/zone_clients.h"

namespace trihop::tools::faults {

/// Does to the cluster what people and orchestrators do, in haste, while the clients go on. No deed may cost a write
/// that the cluster has acknowledged, and what a hasty recovery takes in must come out in a file.
class Operator {
 public:
  struct Clients {
    ZoneClients& zones;
    UpdateClients& updates;

    /// Stops the clients, and waits until the cluster has settled.
    std::function<void()> pause;
    std::function<void()> resume;
  };

  Operator(World& world, History& history, Nemesis& nemesis, Clients clients);

  /// One deed, from a settled cluster of three nodes or more. It runs the simulation meanwhile.
  void act();

  /// Restarts each node in turn with the latest release, and some with the old one once more.
  void upgrade();

 private:
  using Hosts = std::vector<SimulatedHost*>;

  void replace_disk();
  void clone_folder();
  void put_back_snapshot();
  void exchange_addresses();
  void remove_node();
  void recover_in_haste();
  void recover_after_loss();
  void change_keepers_unheard();

  /// The hosts that are up, in a random order but for the keepers coming first.
  Hosts keepers_first();
  size_t keeper_count();
  void tamper_with(SimulatedHost& host);
  void wait(dht::Duration longest);
  bool await(const std::function<bool()>& condition, std::string_view what);
  void await_return(const Hosts& strays, SimulatedHost& guide);
  void cut_off(const Hosts& hosts);
  bool recover_at(SimulatedHost& host);
  bool remove(dht::NodeId node, SimulatedHost& at);

  World& world_;
  History& history_;
  Nemesis& nemesis_;
  Clients clients_;
};

}  // namespace trihop::tools::faults
