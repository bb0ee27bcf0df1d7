#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/import.h"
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

/// A dry run needs no other node and refuses no change, so it tells whose fault a failed import was.
Reply explain_failure(Node& node, Request& request, std::vector<ZoneImport> zones, std::string error) {
  const ImportOptions options{.dry_run = true};
  const dht::Result<ImportResult> tried = co_await node.importer().import(std::move(zones), options);
  if (!tried) {
    co_return request.fail(Blame::call, tried.error());
  }
  if (tried->zones.front().discarded_updates && !Arguments(request.arguments).flag("discard_updates")) {
    co_return request.fail(Blame::conflict, error + " (over HTTP, discard_updates=true)");
  }
  co_return request.fail(Blame::cluster, error);
}

}  // namespace

Reply import_text(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = in.name("zone");
  const ImportOptions options{.dry_run = in.flag("dry_run"), .discard_updates = in.flag("discard_updates")};
  if (request.attachments.size() != 1) {
    in.refuse("zone", "its master file must be the one attachment");
  }
  if (!in.ok()) {
    co_return in.fault();
  }
  const auto reading = read_on_worker(services.node.environment().worker, apex, std::move(request.attachments.front()));
  zonefile::Report report = co_await reading.take();
  if (!report.zone) {
    request.faults = report.faults.kept();
    const size_t others = report.faults.count() - 1;
    co_return request.fail(Blame::file, fmt::format("{}{}; nothing was changed", with_line(request.faults.front()),
                                                    others == 0 ? "" : fmt::format(" (and {} more)", others)));
  }
  std::vector<ZoneImport> zones;
  zones.push_back({apex, std::move(report.zone->records)});
  const dht::Result<ImportResult> result = co_await services.node.importer().import(zones, options);
  dht::Result<Json> json = import_json(result, options.dry_run);
  if (!json) {
    co_return co_await explain_failure(services.node, request, std::move(zones), json.error());
  }
  for (const zonefile::Diagnostic& warning : report.warnings.kept()) {
    (*json)["warnings"].push_back(with_line(warning));
  }
  co_return json;
}

}  // namespace trihop::resolver::admin
