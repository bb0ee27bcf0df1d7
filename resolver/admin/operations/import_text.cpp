#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/zone_changes.h"
#include "resolver/node/node.h"
#include "zonefile/reader.h"

namespace trihop::resolver::admin {
namespace {

/// A line of a few bytes can ask for this many. It is the reverse names of a /12.
constexpr size_t most_records_generated_from_text = 1 << 20;

dht::Future<zonefile::Report> read_on_worker(dht::Worker& worker, wire::Name apex, dht::Bytes text) {
  return worker.run([apex = std::move(apex), text = std::move(text)] {
    const zonefile::ReadOptions options{.origin = apex, .max_generated_records = most_records_generated_from_text};
    return zonefile::read_text(wire::as_text(text), options);
  });
}

std::string with_line(const zonefile::Diagnostic& diagnostic) {
  return diagnostic.line == 0 ? diagnostic.cause : fmt::format("line {}: {}", diagnostic.line, diagnostic.cause);
}

class ImportText final : public ZoneReplacement {
  void declare(Declaration& it) override {
    it.is("import.text", Right::write, "Create or replace a zone from a master file.");
    Route& route = it.at(Method::post, "/zones/{zone}/import", "importZone",
                         "$INCLUDE is refused. A file with faults gets 422, and changes nothing.");
    route.takes_master_file = true;
    route.builds_zone = true;
    it.zone(zone_);
    declare_dry_run(it);
    declare_discard_updates(it);
  }

  Reply perform(Services& services, Request& request) override {
    if (request.attachments.size() != 1) {
      co_return wrong_argument("zone", "its master file must be the one attachment");
    }
    const auto reading =
        read_on_worker(services.node.environment().worker, zone_, std::move(request.attachments.front()));
    zonefile::Report read = co_await reading.take();
    if (!read.zone) {
      request.faults = read.faults.kept();
      const size_t others = read.faults.count() - 1;
      co_return request.fail(Blame::file, fmt::format("{}{}; nothing was changed", with_line(request.faults.front()),
                                                      others == 0 ? "" : fmt::format(" (and {} more)", others)));
    }
    std::vector<ZoneImport> zones;
    zones.push_back({zone_, std::move(read.zone->records)});
    ImportOutcome outcome = co_await services.node.importer().import(std::move(zones), options_);
    if (!outcome && outcome.error().blame == Blame::conflict) {
      outcome.error().message += " (over HTTP, discard_updates=true)";
    }
    dht::Result<Json> result = report(request, outcome);
    for (const zonefile::Diagnostic& warning : read.warnings.kept()) {
      if (result) {
        result->at("warnings").push_back(with_line(warning));
      }
    }
    co_return result;
  }

  wire::Name zone_;
};

}  // namespace

OperationList import_text_operations() {
  return list_of<ImportText>();
}

}  // namespace trihop::resolver::admin
