#pragma once

#include <string>

#include "dht/net/numbered.h"

namespace trihop::dht {

/// Something that needs a person. Nodes that see the same trouble give the same kind and subject, so it is listed once.
struct Problem {
  /// A fixed word in lower case with underscores, for programs and metrics. docs/monitoring.md lists them.
  std::string kind;

  /// A node's address, a zone, a file, or "cluster".
  std::string subject;

  /// What is wrong, and what to do about it; each a phrase with no full stop.
  std::string cause;
  std::string cure;

  auto operator<=>(const Problem&) const = default;
  static auto numbered(auto& self) {
    return std::tuple(ignorable<1>(self.kind), ignorable<2>(self.subject), ignorable<3>(self.cause),
                      ignorable<4>(self.cure));
  }
};

}  // namespace trihop::dht
