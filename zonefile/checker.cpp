#include "zonefile/checker.h"

#include "wire/rdata.h"
#include "zonefile/check/rules.h"

namespace trihop::zonefile {

Report check_records(wire::Name origin, wire::RecordList records, const std::string& source) {
  Draft draft(source, std::move(records));
  size_t number = 0;
  for (auto position = draft.records().begin(); position != draft.records().end(); ++position, ++number) {
    const wire::RecordView record = *position;
    if (const auto checked = wire::check_rdata(record.type, record.rdata); !checked) {
      draft.fault(number, fmt::format("{}: {}", record.owner, checked.error()));
    }
    if (record.ttl > wire::max_ttl) {
      draft.warn(number, fmt::format("{}: a TTL above {} counts as 0 (RFC 2181)", record.owner, wire::max_ttl));
      draft.records().set_ttl(position.offset(), 0);
    }
  }
  enforce_rules(draft, origin);
  return std::move(draft).finish(std::move(origin));
}

}  // namespace trihop::zonefile
