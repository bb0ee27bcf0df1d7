#include "resolver/zone/scanner.h"

#include "resolver/zone/editor.h"

namespace trihop::resolver {

ZoneScanner::ZoneScanner(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, ZoneRoot root)
    : clock_(clock),
      reader_(reader),
      zone_{std::move(apex), std::move(root)},
      everything_(clock, reader, zone_.apex, std::nullopt, zone_.root) {}

dht::Task<wire::Result<wire::RecordList>> ZoneScanner::next() {
  if (!std::exchange(apex_done_, true)) {
    co_return co_await read_apex();
  }
  wire::RecordList records;
  while (records.empty()) {
    const auto changes = co_await everything_.next();
    if (!changes) {
      co_return tl::unexpected(changes.error());
    }
    if (changes->empty()) {
      break;
    }
    for (const wire::RecordView record : changes->added) {
      if (record.owner.size() != zone_.apex.size()) {
        records.append(record);
      }
    }
  }
  co_return records;
}

dht::Task<wire::Result<wire::RecordList>> ZoneScanner::read_apex() {
  const auto found = co_await read_name(clock_, reader_, zone_, zone_.apex);
  if (!found) {
    co_return tl::unexpected(found.error());
  }
  wire::RecordList records;
  for (const bool soa : {true, false}) {
    for (const wire::Record& record : *found) {
      if ((record.type == wire::RrType::soa) == soa) {
        records.append(record);
      }
    }
  }
  co_return records;
}

}  // namespace trihop::resolver
