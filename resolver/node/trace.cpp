#include "resolver/node/trace.h"

#include "resolver/zone/block_set.h"
#include "resolver/zone/format/index_block.h"
#include "resolver/zone/links.h"

namespace trihop::resolver {

dht::Task<dht::Result<Trace>> trace_hosted(dht::Clock& clock, dht::BlockReader& reader, dht::Router& router,
                                           ZoneVersion zone, wire::Name name) {
  const wire::Name lower = wire::lower_case(name);
  BlockSet blocks(clock, reader, zone.apex);
  const uint64_t hash = hash_name(ZoneReader(zone, blocks).relative(lower), zone.root.seed);
  BlockLink link = zone.root.names;
  while (link.place.kind == BlockKind::index) {
    const wire::Result<const uint8_t*> index = co_await blocks.read(link);
    if (!index) {
      co_return dht::failure("the index of {} cannot be read: {}", zone.apex, index.error());
    }
    link = IndexBlock(*index).link_for(hash);
  }

  Trace trace{zone.apex, fmt::format("{:064b}", link.place.prefix).substr(0, link.place.depth),
              link.ref(group_of(zone.apex)).key};
  dht::Result<dht::Location> location = co_await router.locate(trace.key);
  if (!location) {
    co_return tl::unexpected(location.error());
  }
  trace.location = std::move(*location);
  co_return trace;
}

}  // namespace trihop::resolver
