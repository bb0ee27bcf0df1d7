#include "resolver/node/node.h"

#include "resolver/node/outside_problems.h"
#include "resolver/node/set_aside.h"

namespace trihop::resolver {

dht::Task<dht::Result<std::unique_ptr<Node>>> Node::open(dht::Environment environment, NodeOptions options,
                                                         dht::DiskContents contents) {
  auto catalog = std::make_unique<Catalog>();
  FileMemory::Files zone_files = FileMemory::read(contents);
  auto cluster = co_await dht::Cluster::open(environment, options.cluster, std::move(contents), *catalog, *catalog);
  if (!cluster) {
    co_return tl::unexpected(cluster.error());
  }
  std::unique_ptr<Node> node(
      new Node(environment, options, std::move(catalog), std::move(*cluster), std::move(zone_files)));
  co_await node->cluster().start();
  node->follow_catalog();
  co_return std::move(node);
}

Node::Node(const dht::Environment& environment, const NodeOptions& options, std::unique_ptr<Catalog> catalog,
           std::unique_ptr<dht::Cluster> cluster, FileMemory::Files zone_files)
    : environment_(environment),
      catalog_(std::move(catalog)),
      cluster_(std::move(cluster)),
      serving_(environment.clock, cluster_->storage().fetcher, options.cache_bytes),
      responder_(environment.clock, serving_),
      caching_(environment.random, *cluster_, serving_, responder_, options.recursion, options.cache_bytes),
      status_(*cluster_, *catalog_, options.release),
      publisher_(environment.clock, cluster_->consensus().ledger, cluster_->consensus().proposer,
                 cluster_->storage().uploader, *catalog_, serving_.blocks),
      file_memory_(environment.clock, environment.disk, cluster_->messenger().self(), std::move(zone_files)),
      importer_(environment.clock, environment.worker, cluster_->consensus().ledger, cluster_->consensus().proposer,
                *catalog_, serving_.blocks, publisher_, file_memory_, [this] { return status_.is_sound(); }),
      commands_(environment.clock, cluster_->consensus().proposer, cluster_->storage().collector, *catalog_,
                serving_.blocks, importer_),
      transfers_({environment, *cluster_, stewards_, editing_, importer_, options.outside}, serving_,
                 [this](const wire::Name& apex) { serve_zone(apex); }),
      outside_problems_(status_.problems().add([this] { return outside_problems(secondaries(), caching_); })),
      set_aside_problems_(status_.problems().add(
          [this, shelf = options.shelf] { return set_aside_problems(*shelf, cluster_->messenger().self().address); })) {
  CookieSecret::Key cookie_key{};
  std::copy_n(cluster_->consensus().ledger.charter().secret.begin(), cookie_key.size(), cookie_key.begin());
  serving_.cookie_secret.set(cookie_key);
  serving_.handlers.keys = this;
  serving_.handlers.update = &updater_;

  dht::Forks::Host& host = cluster_->forks().host;
  host.holds_nothing = [this] { return holds_only_zone_files(*catalog_); };
  host.set_aside = [&clock = environment.clock, &fetcher = cluster_->storage().fetcher, shelf = options.shelf](
                       const dht::Parting& parting) { return set_aside(clock, fetcher, parting, *shelf); };
}

dht::Task<dht::Result<Trace>> Node::trace(wire::Name name) {
  const HostedZone* hosted = serving_.zones.zone_for(wire::lower_case(name), wire::RrType::a);
  const Tracer tracer{environment_.clock, cluster_->router(), caching_.hot_spots()};
  if (hosted == nullptr) {
    co_return co_await tracer.outside(name);
  }
  co_return co_await tracer.hosted(serving_.blocks, hosted->version, name);
}

void Node::follow_catalog() {
  const auto note_zone = [this](const wire::Name& apex) {
    transfers_.note_zone(apex);
    serve_zone(apex);
  };
  for (const auto& [apex, zone] : catalog_->zones()) {
    note_zone(apex);
  }
  catalog_->watch(note_zone);
  cluster_->on_stall_changed = [this] {
    for (const auto& [apex, zone] : catalog_->zones()) {
      serve_zone(apex);
    }
  };

  // A block that no kept version has would otherwise stay in memory until the cache was full. Those of a
  // version that came and went between two updates of the inventory still do.
  cluster_->storage().inventory.on_death = [this](const dht::BlockRef& ref) { serving_.blocks.erase(ref.digest); };
}

void Node::serve_zone(const wire::Name& apex) {
  if (const ZoneEntry* zone = catalog_->find(apex)) {
    Outage outage = transfers_.secondaries.has_expired(apex) ? Outage::expired : Outage::none;
    if (cluster_->is_stalled()) {
      outage = Outage::stalled;
    }
    serving_.zones.set_zone(apex, zone->current().root, outage);
  } else {
    serving_.zones.remove_zone(apex);
  }
}

std::optional<wire::TsigKey> Node::find_key(wire::NameView name) const {
  return catalog_->find_key(name);
}

}  // namespace trihop::resolver
