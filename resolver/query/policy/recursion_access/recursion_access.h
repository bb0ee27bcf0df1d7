#pragma once

#include <algorithm>

#include "dht/net/subnet.h"
#include "resolver/query/policy/policy.h"

namespace trihop::resolver {

/// Lets the clients in some networks recurse; with none given, those on loopback.
class RecursionAccess final : public Policy {
 public:
  explicit RecursionAccess(std::vector<dht::Subnet> networks) : networks_(std::move(networks)) {}

  void judge(const PolicyQuestion& question, Ruling& ruling) const override {
    const auto has_client = [&question](const dht::Subnet& network) { return network.contains(question.client); };
    ruling.may_recurse |=
        networks_.empty() ? question.client.is_loopback() : std::ranges::any_of(networks_, has_client);
  }

 private:
  std::vector<dht::Subnet> networks_;
};

}  // namespace trihop::resolver
