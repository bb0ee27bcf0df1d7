#pragma once

#include "dht/lookup/router.h"
#include "resolver/serving/zone_directory.h"

namespace trihop::resolver {

struct Trace {
  /// Nothing for a name outside the hosted zones.
  std::optional<wire::Name> zone;

  /// The hash prefix of the name's bucket, such as "0110"; empty for a zone of one bucket.
  std::string bucket;

  dht::Key key;
  dht::Location location;
};

/// Finds the bucket that would hold the name, and routes to it past all caches.
dht::Task<dht::Result<Trace>> trace_hosted(dht::Clock& clock, dht::BlockReader& reader, dht::Router& router,
                                           ZoneVersion zone, wire::Name name);

}  // namespace trihop::resolver
