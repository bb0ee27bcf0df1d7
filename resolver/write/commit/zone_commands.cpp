#include "resolver/write/commit/zone_commands.h"

#include "resolver/zone/links.h"
#include "resolver/zone/scanner.h"
#include "wire/soa.h"

namespace trihop::resolver {
namespace {

dht::Result<KeptVersion> version_to_restore(wire::NameView apex, const ZoneEntry& zone,
                                            std::optional<uint64_t> wanted) {
  const uint64_t current = zone.current().number;
  const uint64_t oldest = zone.versions.front().number;
  const uint64_t number = wanted.value_or(current - 1);
  if (oldest == current) {
    return dht::failure("{} has no earlier version", apex);
  }
  if (number < oldest || number >= current) {
    return dht::failure("{} cannot go back to version {}; its earlier versions are {} to {}", apex, number, oldest,
                        current - 1);
  }
  return zone.versions[number - oldest];
}

}  // namespace

tl::unexpected<std::string> no_such_zone(wire::NameView apex) {
  return dht::failure("there is no zone {}; `trihop zone list` shows those that there are", apex);
}

ZoneCommands::ZoneCommands(dht::Clock& clock, dht::Proposer& proposer, dht::Collector& collector,
                           const Catalog& catalog, dht::BlockReader& reader, Importer& importer)
    : clock_(clock),
      proposer_(proposer),
      collector_(collector),
      catalog_(catalog),
      reader_(reader),
      importer_(importer) {}

dht::Task<dht::Result<>> ZoneCommands::edit(Draft draft) {
  if (const dht::Result<> refreshed = co_await proposer_.refresh(); !refreshed) {
    co_return refreshed;
  }
  dht::Proposer::Draft change = [this, &draft] { return draft(catalog_).map(to_change); };
  co_return co_await proposer_.commit(std::move(change));
}

dht::Task<dht::Result<>> ZoneCommands::delete_zone(wire::Name apex) {
  return edit([apex](const Catalog& catalog) -> dht::Result<std::vector<CatalogEdit>> {
    if (catalog.find(apex) == nullptr) {
      return no_such_zone(apex);
    }
    return std::vector<CatalogEdit>{DeleteZone{apex}};
  });
}

dht::Task<ImportOutcome> ZoneCommands::roll_back(wire::Name apex, std::optional<uint64_t> version) {
  if (const dht::Result<> refreshed = co_await proposer_.refresh(); !refreshed) {
    co_return blamed_on(Blame::cluster, refreshed.error());
  }
  const ZoneEntry* zone = catalog_.find(apex);
  if (zone == nullptr) {
    co_return blamed_on(Blame::absence, no_such_zone(apex).value());
  }
  const dht::Result<KeptVersion> target = version_to_restore(apex, *zone, version);
  if (!target) {
    co_return blamed_on(Blame::absence, target.error());
  }
  const uint32_t serial = target->root.is_signed ? target->root.serial : wire::next_serial(zone->current().root.serial);
  const ImportOptions options{
      .discard_updates = true, .replacing = zone->current().number, .cause = WriteCause::rollback};
  dht::Result<wire::RecordList> records = co_await read_with_serial(apex, target->root, serial);
  if (!records) {
    co_return blamed_on(Blame::cluster,
                        fmt::format("version {} of {} cannot be read: {}", target->number, apex, records.error()));
  }
  std::vector<ZoneImport> zones;
  zones.push_back({apex, std::move(*records)});
  co_return co_await importer_.import(std::move(zones), options);
}

dht::Task<dht::Result<wire::RecordList>> ZoneCommands::read_with_serial(wire::Name apex, ZoneRoot root,
                                                                        uint32_t serial) {
  dht::Scope sparing(clock_);
  sparing.spawn(collector_.spare(group_of(apex)));
  ZoneScanner scanner(clock_, reader_, apex, root);
  wire::RecordList records;
  while (true) {
    const wire::Result<wire::RecordList> more = co_await scanner.next();
    if (!more) {
      co_return more;
    }
    if (more->empty()) {
      co_return records;
    }
    for (wire::RecordView record : *more) {
      wire::Bytes rdata;
      if (auto soa = record.type == wire::RrType::soa ? wire::Soa::parse(record.rdata) : std::nullopt) {
        soa->serial = serial;
        record.rdata = rdata = soa->to_rdata();
      }
      records.append(record);
    }
  }
}

}  // namespace trihop::resolver
