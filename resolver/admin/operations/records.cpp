#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"
#include "resolver/write/update/name_records.h"
#include "wire/ascii.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

constexpr uint32_t usual_ttl = 3600;

/// An edit is worked out in one turn of the control thread. Larger changes are for an import.
constexpr size_t max_edit_size = 1000;

/// Without a type it has type ANY, and without data none.
dht::Result<wire::Record> read_record_arguments(Arguments& in, const wire::Name& apex) {
  wire::Record record{in.name_in("name", apex), wire::RrType::any};
  const std::string type = in.optional_text("type").value_or("ANY");
  const std::optional<std::string> data = in.optional_text("data");
  if (!in.ok()) {
    return in.fault();
  }
  if (!wire::parse_type(type)) {
    return dht::failure("{} is not a record type; give NAME TYPE DATA, and a TTL with --ttl", wire::quoted(type));
  }
  record.type = *wire::parse_type(type);
  if (data) {
    wire::Result<wire::Bytes> rdata = wire::parse_rdata(record.type, *data, apex);
    if (!rdata) {
      return tl::unexpected(rdata.error());
    }
    record.rdata = std::move(*rdata);
  }
  return record;
}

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

struct Addition {
  wire::Record record;
  bool has_ttl = false;
};

dht::Result<Addition> read_addition(Arguments& in, const wire::Name& apex) {
  const std::optional<uint64_t> ttl = in.optional_number("ttl");
  if (ttl > wire::max_ttl) {
    in.refuse("ttl", fmt::format("it may be at most {}", wire::max_ttl));
  }
  for (const char* key : {"type", "data"}) {
    if (!in.has(key)) {
      in.refuse(key, "it is missing");
    }
  }
  return read_record_arguments(in, apex).map([&ttl](wire::Record record) {
    record.ttl = ttl.value_or(0);
    return Addition{std::move(record), ttl.has_value()};
  });
}

/// As RFC 2136 2.5 writes a deletion.
dht::Result<wire::Record> read_removal(Arguments& in, const wire::Name& apex) {
  if (in.has("data") && !in.has("type")) {
    in.refuse("type", "it is needed with data");
  }
  return read_record_arguments(in, apex).map([&in](wire::Record record) {
    record.rr_class = in.has("data") ? wire::RrClass::none : wire::RrClass::any;
    return record;
  });
}

struct RecordEdit {
  wire::Name apex;
  std::vector<wire::Record> removals;
  std::vector<Addition> additions;
  std::optional<uint64_t> expected_version;
};

template <typename T>
std::vector<T> read_listed(Arguments& in, const char* key, std::initializer_list<std::string_view> members,
                           const wire::Name& apex, dht::Result<T> (*reader)(Arguments&, const wire::Name&)) {
  std::vector<T> values;
  for (const Json& item : in.list(key)) {
    Arguments inner(item);
    inner.allow_only(members);
    dht::Result<T> value = reader(inner, apex);
    if (!value) {
      in.refuse(key, fmt::format("record {}: {}", values.size() + 1, value.error()));
      break;
    }
    values.push_back(std::move(*value));
  }
  return values;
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

Reply apply_as_operator(Node& node, Request& request, RecordEdit edit) {
  for (Addition& addition : edit.additions) {
    addition.record.ttl = co_await ttl_for(node, edit, addition);
  }
  Update update{.apex = edit.apex, .changes = changes_in_order(edit), .expected_version = edit.expected_version};
  const UpdateOutcome outcome = co_await node.updater().apply(std::move(update));
  if (!outcome.succeeded()) {
    co_return request.fail(blame_for(outcome.rcode), outcome.reason);
  }
  co_return Json{{"zone", edit.apex.to_text()},
                 {"serial", outcome.serial},
                 {"added", outcome.added},
                 {"removed", outcome.removed}};
}

}  // namespace

Reply edit_records(Services& services, Request& request) {
  Arguments in(request.arguments);
  RecordEdit edit{.apex = in.name("zone"), .expected_version = in.optional_number("expected_version")};
  if (in.list("remove").size() + in.list("add").size() > max_edit_size) {
    co_return dht::failure("an edit may remove and add {} records in all; import the zone instead", max_edit_size);
  }
  edit.removals = read_listed(in, "remove", {"name", "type", "data", "ttl"}, edit.apex, read_removal);
  edit.additions = read_listed(in, "add", {"name", "type", "data", "ttl"}, edit.apex, read_addition);
  if (!in.ok()) {
    co_return in.fault();
  }
  co_return co_await apply_as_operator(services.node, request, std::move(edit));
}

Reply add_record(Services& services, Request& request) {
  Arguments in(request.arguments);
  RecordEdit edit{in.name("zone")};
  const bool replaces = in.flag("replace");
  dht::Result<Addition> addition = read_addition(in, edit.apex);
  if (!addition) {
    co_return tl::unexpected(addition.error());
  }
  if (replaces) {
    edit.removals.push_back({addition->record.owner, addition->record.type, wire::RrClass::any});
  }
  edit.additions.push_back(std::move(*addition));
  co_return co_await apply_as_operator(services.node, request, std::move(edit));
}

Reply delete_record(Services& services, Request& request) {
  Arguments in(request.arguments);
  RecordEdit edit{in.name("zone")};
  dht::Result<wire::Record> removal = read_removal(in, edit.apex);
  if (!removal) {
    co_return tl::unexpected(removal.error());
  }
  edit.removals.push_back(std::move(*removal));
  co_return co_await apply_as_operator(services.node, request, std::move(edit));
}

}  // namespace trihop::resolver::admin
