// Whatever an update holds, it leaves a zone that passes the checks of a zone file, and a newer serial if it changes
// any.

#include <cassert>

#include "dht/sim/simulator.h"
#include "resolver/write/commit/comparison.h"
#include "resolver/write/update/evaluation.h"
#include "resolver/write/update/screening.h"
#include "resolver/zone/build.h"
#include "wire/message.h"
#include "zonefile/checker.h"
#include "zonefile/reader.h"

using namespace trihop;
using namespace trihop::resolver;

namespace {

struct NoBlocks final : dht::BlockReader {
  dht::Task<wire::Result<dht::SharedBytes>> read(dht::BlockRef /*ref*/) override {
    co_return wire::failure("no block");
  }
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const zonefile::Zone zone =
      *zonefile::read_text("$TTL 1\n$ORIGIN t.\n@ SOA n a 1 1 1 1 1\n@ NS n\nn A 192.0.2.1\nc.e CNAME n\n").zone;
  static const BuiltZone built = *build_zone(zone.origin, zone.records, 1);
  const wire::Result<wire::Message> message = wire::Message::parse({data, size});
  if (!message) {
    return 0;
  }
  const Update update{zone.origin, message->answers, message->authority, wire::Name()};
  const ZoneEntry entry{.access = {.grants = {{wire::Name()}}}};
  if (screen_update(update, &entry)) {
    return 0;
  }
  dht::sim::Simulator simulator(1);
  NoBlocks nothing;
  StagedReader reader(built.blocks, nothing);
  ZoneEditor editor(simulator, reader, zone.origin, built.root);
  std::vector<wire::Name> names;
  list_names(update, names);
  simulator.finish(editor.load(names));
  const UpdateOutcome outcome = evaluate_update(update, entry.access, editor);
  const ZoneRoot root = simulator.finish(editor.finish())->value().root;
  assert(outcome.added + outcome.removed == 0 ? root == built.root : wire::serial_is_newer(root.serial, 1));

  wire::RecordList records;
  for (const wire::Name& name : std::set(names.begin(), names.end())) {
    for (const wire::Record& record : editor.records(name)) {
      records.append(record);
    }
  }
  assert(zonefile::check_records(zone.origin, std::move(records), "update").zone);
  return 0;
}
