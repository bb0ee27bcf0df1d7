#include "resolver/admin/operations/parts/record_edit.h"

#include "resolver/node/node.h"
#include "resolver/write/update/name_records.h"

namespace trihop::resolver::admin {
namespace {

constexpr uint32_t usual_ttl = 3600;

/// An addition sets the TTL of its whole RRset, which should not happen unasked.
dht::Task<uint32_t> present_ttl(Node& node, wire::Name apex, wire::Record record) {
  const ZoneEntry* zone = node.catalog().find(apex);
  if (zone == nullptr) {
    co_return usual_ttl;
  }
  ZoneVersion version{apex, zone->current().root};
  const auto read = co_await read_name(node.environment().clock, node.serving().blocks, version, record.owner);
  const std::vector<wire::Record> records = read.value_or(std::vector<wire::Record>());
  const auto fellow = std::ranges::find(records, record.type, &wire::Record::type);
  co_return fellow == records.end() ? usual_ttl : fellow->ttl;
}

bool is_same_rrset(const wire::Record& left, const wire::Record& right) {
  return left.type == right.type && left.owner == right.owner;
}

dht::Task<uint32_t> ttl_for(Node& node, const RecordEdit& edit, const Addition& addition) {
  if (addition.has_ttl) {
    co_return addition.record.ttl;
  }
  for (const Addition& fellow : edit.additions) {
    if (fellow.has_ttl && is_same_rrset(fellow.record, addition.record)) {
      co_return fellow.record.ttl;
    }
  }
  co_return co_await present_ttl(node, edit.apex, addition.record);
}

/// Removals come first, except that a zone is never without its SOA or NS records, even in the midst of an update.
std::vector<wire::Record> changes_in_order(const RecordEdit& edit) {
  std::vector<wire::Record> changes;
  std::vector<wire::Record> late;
  for (const wire::Record& removal : edit.removals) {
    bool is_replaced = false;
    bool comes_back = false;
    for (const Addition& addition : edit.additions) {
      if (removal.owner == edit.apex && is_same_rrset(addition.record, removal)) {
        is_replaced = true;
        comes_back |= removal.type == wire::RrType::soa || is_same_record(addition.record, removal);
      }
    }
    const bool is_one_server = removal.type == wire::RrType::ns && removal.rr_class == wire::RrClass::none;
    if (!is_replaced || !(is_one_server || removal.type == wire::RrType::soa)) {
      changes.push_back(removal);
    } else if (!comes_back) {
      late.push_back(removal);
    }
  }
  for (const Addition& addition : edit.additions) {
    changes.push_back(addition.record);
  }
  changes.insert(changes.end(), late.begin(), late.end());
  return changes;
}

Blame blame_for(wire::Rcode rcode) {
  switch (rcode) {
    case wire::Rcode::servfail:
      return Blame::cluster;
    case wire::Rcode::nxrrset:
      return Blame::conflict;
    case wire::Rcode::notauth:
      return Blame::absence;
    default:
      return Blame::call;
  }
}

}  // namespace

Schema RecordOperation::result_schema() const {
  using namespace shape;
  return object({text("zone"), integer("serial"), integer("added"), integer("removed")}).called("Edited");
}

std::string RecordOperation::in_words(const Json& result) const {
  const std::uint64_t added = number_at(result, "added");
  const std::uint64_t removed = number_at(result, "removed");
  if (added + removed == 0) {
    return fmt::format("{} unchanged: serial {}\n", text_at(result, "zone"), text_at(result, "serial"));
  }
  return fmt::format("{} updated: serial {}, {} added, {} removed\n", text_at(result, "zone"),
                     text_at(result, "serial"), count_of(added, "record"), with_commas(removed));
}

Reply RecordOperation::apply_edit(Node& node, Request& request) {
  for (Addition& addition : edit_.additions) {
    addition.record.ttl = co_await ttl_for(node, edit_, addition);
  }
  Update update{.apex = edit_.apex, .changes = changes_in_order(edit_), .expected_version = edit_.expected_version};
  const UpdateOutcome outcome = co_await node.updater().apply(std::move(update));
  if (!outcome.succeeded()) {
    co_return request.fail(blame_for(outcome.rcode), outcome.reason);
  }
  co_return Json{{"zone", edit_.apex.to_text()},
                 {"serial", outcome.serial},
                 {"added", outcome.added},
                 {"removed", outcome.removed}};
}

}  // namespace trihop::resolver::admin
