#pragma once

#include "dht/hot_spots/hot_spots.h"
#include "dht/lookup/router.h"
#include "resolver/query/cache/zone_directory.h"

namespace trihop::resolver {

struct Trace {
  /// Nothing for a name outside the hosted zones.
  std::optional<wire::Name> zone;

  /// The hash prefix of the name's bucket, such as "0110"; empty for a zone of one bucket.
  std::string bucket;

  dht::Key key;
  dht::Location location;

  /// For the nodes of the path, then the other holders. Nothing for one that did not reply.
  std::vector<std::pair<dht::Peer, std::optional<dht::Sighting>>> copies;
};

/// Routes to a name past all caches, and then asks the nodes that it met what their caches hold.
struct Tracer {
  /// To the bucket that would hold the name.
  dht::Task<dht::Result<Trace>> hosted(dht::BlockReader& reader, ZoneVersion zone, wire::Name name) const;

  /// To the name's home in the shared cache. The copies are those of the answer to a plain query for its address.
  dht::Task<dht::Result<Trace>> outside(wire::Name name) const;

  dht::Clock& clock;
  dht::Router& router;
  dht::HotSpots& hot_spots;
};

}  // namespace trihop::resolver
