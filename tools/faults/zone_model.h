#pragma once

#include <vector>

#include "dht/runtime/random.h"
#include "wire/message.h"
#include "wire/record_list.h"

namespace trihop::tools::faults {

/// One version of a zone, as a client that wrote it knows it. Alias i points to a host whose name and text carry the
/// alias's generation, so an answer that mixes two versions, or denies a name that exists, fits no version at all.
struct ZoneModel {
  wire::Name apex;
  uint32_t serial = 0;

  /// By alias; zero where the alias does not exist.
  std::vector<uint8_t> generations;

  /// Changes a few aliases, or all. Generations are few, so blocks that were garbage often come back into use.
  void mutate(dht::Random& random);

  wire::RecordList records() const;
  wire::Name alias(size_t index) const;

  /// Whether this version gives the response to a TXT query for the alias.
  bool explains(size_t index, const wire::Message& response) const;
};

}  // namespace trihop::tools::faults
