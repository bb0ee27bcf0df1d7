#include "resolver/admin/operations/parts/zone_upload.h"

#include "resolver/node/node.h"

namespace trihop::resolver::admin {
namespace {

/// Checks every record, which is work for the worker.
dht::Result<std::vector<ZoneImport>> unpack_zones(std::vector<wire::Name> apexes, std::vector<dht::Bytes> attachments) {
  std::vector<ZoneImport> zones;
  for (size_t index = 0; index < apexes.size(); ++index) {
    wire::Result<wire::RecordList> records = wire::RecordList::from_bytes(std::move(attachments[index]));
    if (!records) {
      return dht::failure("{}: {}", apexes[index], records.error());
    }
    zones.push_back({std::move(apexes[index]), std::move(*records)});
  }
  return zones;
}

}  // namespace

void ZoneUpload::add_zone(Terminal& terminal, const std::string& source, zonefile::Report report) {
  terminal.print_error(report.to_text());
  if (!report.zone) {
    ++faulty_;
    return;
  }
  if (const auto [first, is_new] = sources_.emplace(report.zone->origin, source); !is_new) {
    terminal.print_error(
        fmt::format("{}: {} is also the zone of {}; give only one of them\n", source, first->first, first->second));
    ++faulty_;
    return;
  }
  zones_.push_back(report.zone->origin);
  records_.push_back(std::move(report.zone->records).into_bytes());
}

void ZoneUpload::declare_upload(Declaration& it) {
  it.field("zones", zones_);
  declare_dry_run(it);
  declare_discard_updates(it);
}

dht::Result<> ZoneUpload::send_zones(Terminal& terminal) {
  if (faulty_ > 0) {
    return dht::failure("nothing was changed, because of the faults above in {}", count_of(faulty_, "zone"));
  }
  return terminal.show(*this, terminal.call(*this, {.attachments = std::move(records_)}));
}

Reply ZoneUpload::import_attached(Services& services, Request& request, Secondaries secondaries) {
  if (zones_.size() != request.attachments.size()) {
    co_return wrong_argument("zones", "it must name one zone for each attachment");
  }
  options_.on_progress = [&request](std::string sentence) { request.caller.progress(std::move(sentence)); };
  request.caller.progress("building blocks");
  const auto unpacking =
      services.node.environment().worker.run([apexes = zones_, attachments = std::move(request.attachments)]() mutable {
        return unpack_zones(std::move(apexes), std::move(attachments));
      });
  dht::Result<std::vector<ZoneImport>> zones = co_await unpacking.take();
  if (!zones) {
    co_return tl::unexpected(zones.error());
  }
  std::erase_if(*zones, [&services, secondaries](const ZoneImport& zone) {
    const ZoneEntry* entry = services.node.catalog().find(zone.apex);
    return secondaries == Secondaries::pass_over && entry != nullptr && entry->access.is_secondary();
  });
  const ImportOutcome outcome = co_await services.node.importer().import(std::move(*zones), options_);
  co_return report(request, outcome);
}

}  // namespace trihop::resolver::admin
