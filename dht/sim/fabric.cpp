#include "dht/sim/fabric.h"

#include <cassert>

namespace trihop::dht::sim {
namespace {

/// 127.1.0.0. No packet is ever sent to these addresses.
constexpr std::uint32_t first_simulated_host = 0x7f010000;
constexpr std::uint16_t simulated_port = 7300;

}  // namespace

Fabric::Port::Port(Fabric& fabric) : fabric_(fabric), index_(static_cast<MachineIndex>(fabric.ports_.size())) {
  fabric_.ports_.push_back(this);
}

Fabric::Port::~Port() {
  fabric_.ports_[index_] = nullptr;
}

void Fabric::Port::send(const Address& to, Lane /*lane*/, Bytes frame) {
  assert(frame.size() <= max_frame_size);
  fabric_.carry(index_, machine_at(to), std::move(frame));
}

Address Fabric::address_of(MachineIndex machine) {
  return Address::v4(first_simulated_host + machine, simulated_port);
}

MachineIndex Fabric::machine_at(const Address& address) {
  std::uint32_t host = 0;
  for (std::size_t i = address.ip.size() - sizeof host; i < address.ip.size(); ++i) {
    host = host << 8 | address.ip[i];
  }
  return host - first_simulated_host;
}

void Fabric::carry(MachineIndex from, MachineIndex to, Bytes frame) {
  ++frames_carried_;
  bytes_carried_ += frame.size();
  if (to >= ports_.size() || !is_open(from, to) ||
      (conditions_.loss > 0 && simulator_.random().chance(conditions_.loss))) {
    return;
  }
  simulator_.after(delay(from, to), [this, from, to, frame = std::move(frame)] { deliver(from, to, frame); }).detach();
}

void Fabric::deliver(MachineIndex from, MachineIndex to, const Bytes& frame) {
  if (Network::Receiver* receiver = receiver_at(to)) {
    receiver->on_frame(frame);
  } else if (is_open(to, from)) {
    const auto tell_sender = [this, from, to] {
      if (Network::Receiver* sender = receiver_at(from)) {
        sender->on_unreachable(address_of(to), Unreachable::no_connection);
      }
    };
    simulator_.after(delay(to, from), tell_sender).detach();
  }
}

bool Fabric::is_open(MachineIndex from, MachineIndex to) const {
  const auto unplugged = [this](MachineIndex machine) {
    return ports_[machine] != nullptr && ports_[machine]->unplugged_;
  };
  return !unplugged(from) && !unplugged(to) && !cuts_.contains({from, to});
}

Network::Receiver* Fabric::receiver_at(MachineIndex machine) const {
  return ports_[machine] == nullptr ? nullptr : ports_[machine]->receiver_;
}

Duration Fabric::delay(MachineIndex from, MachineIndex to) {
  const Duration on_the_wire = conditions_.distance ? conditions_.distance(from, to) : Duration::zero();
  return on_the_wire + simulator_.random().between(conditions_.least_delay, conditions_.most_delay);
}

}  // namespace trihop::dht::sim
