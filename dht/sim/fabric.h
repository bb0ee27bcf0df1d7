#pragma once

#include <functional>
#include <set>
#include <vector>

#include "dht/net/network.h"
#include "dht/sim/simulator.h"

namespace trihop::dht::sim {

/// Machines are numbered from zero, in the order in which they were plugged in.
using MachineIndex = std::uint32_t;

/// The wires between all simulated machines, and what goes wrong on them.
class Fabric {
 public:
  struct Conditions {
    /// Each frame takes a time drawn from this range, so frames overtake each other unless the two are equal.
    Duration least_delay = 1ms;
    Duration most_delay = 1ms;

    double loss = 0;

    /// If set, its delay is added to each frame's.
    std::function<Duration(MachineIndex from, MachineIndex to)> distance;
  };

  /// One machine's end. With no receiver attached it refuses frames, as a machine does whose process has died.
  class Port final : public Network {
   public:
    explicit Port(Fabric& fabric);
    Port(const Port&) = delete;
    ~Port() override;

    MachineIndex index() const { return index_; }
    Address address() const { return address_of(index_); }

    /// An unplugged machine neither sends nor receives, and nobody is told.
    void set_unplugged(bool unplugged) { unplugged_ = unplugged; }

    void attach(Receiver* receiver) override { receiver_ = receiver; }
    void send(const Address& to, Lane lane, Bytes frame) override;

   private:
    friend class Fabric;

    Fabric& fabric_;
    MachineIndex index_;
    Receiver* receiver_ = nullptr;
    bool unplugged_ = false;
  };

  explicit Fabric(Simulator& simulator) : simulator_(simulator) {}

  static Address address_of(MachineIndex machine);
  static MachineIndex machine_at(const Address& address);

  Conditions& conditions() { return conditions_; }

  /// Silently drops frames in this one direction.
  void cut(MachineIndex from, MachineIndex to) { cuts_.emplace(from, to); }
  void mend_all_cuts() { cuts_.clear(); }
  bool is_open(MachineIndex from, MachineIndex to) const;

  std::uint64_t frames_carried() const { return frames_carried_; }
  std::uint64_t bytes_carried() const { return bytes_carried_; }

 private:
  void carry(MachineIndex from, MachineIndex to, Bytes frame);
  void deliver(MachineIndex from, MachineIndex to, const Bytes& frame);
  Network::Receiver* receiver_at(MachineIndex machine) const;
  Duration delay(MachineIndex from, MachineIndex to);

  Simulator& simulator_;
  Conditions conditions_;
  std::vector<Port*> ports_;
  std::set<std::pair<MachineIndex, MachineIndex>> cuts_;
  std::uint64_t frames_carried_ = 0;
  std::uint64_t bytes_carried_ = 0;
};

}  // namespace trihop::dht::sim
