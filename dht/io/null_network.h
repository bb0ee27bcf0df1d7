#pragma once

#include "dht/net/network.h"
#include "dht/runtime/scope.h"

namespace trihop::dht {

/// The network of a node that has no address for peers: nobody can be reached.
class NullNetwork final : public Network {
 public:
  explicit NullNetwork(Clock& clock) : clock_(clock), reports_(clock) {}

  void attach(Receiver* receiver) override { receiver_ = receiver; }
  void send(const Address& to, Lane /*lane*/, Bytes /*frame*/) override { reports_.spawn(report_loss(to)); }

 private:
  Task<> report_loss(Address address) {
    co_await clock_.sleep(Duration::zero());
    if (receiver_ != nullptr) {
      receiver_->on_unreachable(address, Unreachable::no_connection);
    }
  }

  Clock& clock_;
  Receiver* receiver_ = nullptr;
  Scope reports_;
};

}  // namespace trihop::dht
