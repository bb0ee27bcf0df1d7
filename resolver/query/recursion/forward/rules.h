#pragma once

#include <string>
#include <vector>

#include "dht/net/address.h"
#include "wire/name.h"
#include "wire/types.h"

namespace trihop::resolver {

inline constexpr uint16_t dns_port = 53;

/// The upstreams for the names at and below a suffix, in order of preference.
struct ForwardRule {
  wire::Name suffix;
  std::vector<dht::Address> servers;
};

class ForwardRules {
 public:
  /// Reads `[SUFFIX=]ADDR[:PORT]`. In place of the address, `system` stands for the name servers in `resolv_conf`.
  wire::Result<> add(std::string_view text, const std::string& resolv_conf = "/etc/resolv.conf");
  void add(const wire::Name& suffix, const dht::Address& server);

  bool empty() const { return rules_.empty(); }
  const std::vector<ForwardRule>& all() const { return rules_; }

  /// The rule with the longest suffix that covers the question, or null. A DS record belongs to the parent zone, so it
  /// goes by the parent's rule if there is one.
  const ForwardRule* find(wire::NameView name, wire::RrType type) const;

 private:
  const ForwardRule* longest_match(wire::NameView name) const;

  std::vector<ForwardRule> rules_;
};

}  // namespace trihop::resolver
