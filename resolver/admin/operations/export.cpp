#include "resolver/admin/operations/export.h"

#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/admin/operations/versions.h"
#include "resolver/zone/links.h"
#include "resolver/zone/scanner.h"
#include "zonefile/writer.h"

namespace trihop::resolver::admin {
namespace {

std::string as_master_file(const wire::RecordList& records) {
  std::string text;
  zonefile::Writer writer([&text](std::string_view piece) { text += piece; });
  for (const wire::RecordView record : records) {
    writer.add(record);
  }
  writer.flush();
  return text;
}

std::string as_json_objects(const wire::RecordList& records, bool comes_first) {
  std::string text;
  for (const wire::RecordView record : records) {
    text += std::exchange(comes_first, false) ? "\n" : ",\n";
    text += to_text(record_json(record));
  }
  return text;
}

}  // namespace

dht::Task<dht::Result<>> output_text(Caller& caller, std::string text) {
  const bool taken = co_await caller.output(std::move(text));
  if (!taken) {
    co_return dht::failure("the caller has gone");
  }
  co_return {};
}

dht::Task<dht::Result<>> output_records(Node& node, Caller& caller, ZoneVersion zone, RecordFormat format) {
  dht::Clock& clock = node.environment().clock;
  dht::Storage& storage = node.cluster().storage();
  dht::Scope sparing(clock);
  sparing.spawn(storage.collector.spare(group_of(zone.apex)));
  // Past the cache, which a scan would only flush.
  ZoneScanner scanner(clock, storage.fetcher, zone.apex, zone.root);
  for (bool is_first = true;; is_first = false) {
    const wire::Result<wire::RecordList> records = co_await scanner.next();
    if (!records) {
      co_return dht::failure("cannot read all of {}: {}. See `trihop status`", zone.apex, records.error());
    }
    if (records->empty()) {
      co_return {};
    }
    std::string text = format == RecordFormat::json ? as_json_objects(*records, is_first) : as_master_file(*records);
    if (const dht::Result<> sent = co_await output_text(caller, std::move(text)); !sent) {
      co_return sent;
    }
  }
}

Reply export_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = wire::lower_case(in.name("zone"));
  const std::optional<uint64_t> number = in.optional_number("version");
  const RecordFormat format = in.flag("json") ? RecordFormat::json : RecordFormat::master_file;
  if (!in.ok()) {
    co_return in.fault();
  }
  const dht::Result<KeptVersion> version = find_version(request, services.node.catalog(), apex, number);
  if (!version) {
    co_return tl::unexpected(version.error());
  }
  if (format == RecordFormat::json) {
    std::string opening =
        fmt::format(R"({{"zone": {}, "version": {}, "records": [)", to_text(Json(apex.to_text())), version->number);
    co_await request.caller.output(std::move(opening));
  }
  const ZoneVersion zone{apex, version->root};
  if (const dht::Result<> sent = co_await output_records(services.node, request.caller, zone, format); !sent) {
    co_return request.fail(Blame::cluster, sent.error());
  }
  if (format == RecordFormat::json) {
    co_await request.caller.output("\n]}\n");
  }
  co_return Json{{"zone", apex.to_text()}, {"version", version->number}, {"records", version->root.record_count}};
}

}  // namespace trihop::resolver::admin
