#include "resolver/node/trace.h"

#include "resolver/query/cache/shared_answers.h"
#include "resolver/query/cache/shared_blocks.h"
#include "resolver/zone/bucket_link.h"
#include "resolver/zone/links.h"

namespace trihop::resolver {
namespace {

dht::Task<> note_sighting(dht::Task<dht::Result<dht::Sighting>> inspection, std::optional<dht::Sighting>& place) {
  if (const dht::Result<dht::Sighting> sighting = co_await inspection) {
    place = *sighting;
  }
}

dht::Task<dht::Result<Trace>> complete_trace(const Tracer& tracer, Trace trace, dht::Item item) {
  dht::Result<dht::Location> location = co_await tracer.router.locate(item.key);
  if (!location) {
    co_return tl::unexpected(location.error());
  }
  trace.key = item.key;
  trace.location = std::move(*location);
  for (const dht::Peer& peer : trace.location.path) {
    trace.copies.emplace_back(peer, std::nullopt);
  }
  for (const dht::Peer& peer : trace.location.holders) {
    if (!dht::contains(trace.location.path, peer.id)) {
      trace.copies.emplace_back(peer, std::nullopt);
    }
  }
  dht::Scope inspections(tracer.clock);
  for (auto& [peer, sighting] : trace.copies) {
    inspections.spawn(note_sighting(tracer.hot_spots.inspect(peer, item), sighting));
  }
  co_await inspections.join();
  co_return trace;
}

}  // namespace

dht::Task<dht::Result<Trace>> Tracer::hosted(dht::BlockReader& reader, ZoneVersion zone, wire::Name name) const {
  const wire::Name lower = wire::lower_case(name);
  BlockSet blocks(clock, reader, zone.apex);
  const uint64_t hash = hash_name(ZoneReader(zone, blocks).relative(lower), zone.root.seed);
  const wire::Result<BlockLink> link = co_await read_bucket_link(blocks, zone.root.names, hash);
  if (!link) {
    co_return dht::failure("the index of {} cannot be read: {}", zone.apex, link.error());
  }

  const Trace trace{zone.apex, fmt::format("{:064b}", link->place.prefix).substr(0, link->place.depth)};
  co_return co_await complete_trace(*this, trace, SharedBlocks::item_for(link->ref(group_of(zone.apex))));
}

dht::Task<dht::Result<Trace>> Tracer::outside(wire::Name name) const {
  return complete_trace(*this, {}, SharedAnswers::item_for({wire::lower_case(name), wire::RrType::a}));
}

}  // namespace trihop::resolver
