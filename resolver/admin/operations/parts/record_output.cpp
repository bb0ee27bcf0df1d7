#include "resolver/admin/operations/parts/record_output.h"

#include "resolver/admin/operations/parts/listing.h"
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

dht::Result<> print_output_of(Operation& operation, Terminal& terminal) {
  const auto print = [&terminal](std::string_view text) { return terminal.print(text); };
  return terminal.call(operation, {.on_output = print}).map([](const Json&) {});
}

}  // namespace trihop::resolver::admin
