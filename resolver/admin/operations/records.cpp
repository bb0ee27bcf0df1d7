#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

constexpr uint32_t usual_ttl = 3600;

/// Without a type it has type ANY, and without data none.
dht::Result<wire::Record> read_record_arguments(Arguments& in, const wire::Name& apex) {
  wire::Record record{in.name("name"), wire::RrType::any};
  const std::string type = in.any("type").is_null() ? "ANY" : in.text("type");
  const std::optional<std::string> data = in.any("data").is_null() ? std::nullopt : std::optional(in.text("data"));
  if (!in.ok()) {
    return in.fault();
  }
  if (!wire::parse_type(type)) {
    return dht::failure("'{}' is not a record type; give NAME TYPE DATA, and a TTL with --ttl", type);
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

Reply apply_as_operator(Node& node, Update update) {
  const std::string zone = update.apex.to_text();
  const UpdateOutcome outcome = co_await node.updater().apply(std::move(update));
  if (!outcome.succeeded()) {
    co_return tl::unexpected(outcome.reason);
  }
  co_return Json{{"zone", zone}, {"serial", outcome.serial}, {"added", outcome.added}, {"removed", outcome.removed}};
}

}  // namespace

Reply add_record(Services& services, Request& request) {
  Arguments in(request.arguments);
  Update update{in.name("zone")};
  const std::optional<uint64_t> ttl = in.optional_number("ttl");
  const bool replaces = in.flag("replace");
  if (ttl > wire::max_ttl) {
    in.refuse("ttl", fmt::format("it may be at most {}", wire::max_ttl));
  }
  dht::Result<wire::Record> record = read_record_arguments(in, update.apex);
  if (!record) {
    co_return tl::unexpected(record.error());
  }
  if (ttl) {
    record->ttl = *ttl;
  } else {
    record->ttl = co_await present_ttl(services.node, update.apex, *record);
  }
  if (replaces && record->type != wire::RrType::soa) {
    update.changes.push_back({record->owner, record->type, wire::RrClass::any});
  }
  update.changes.push_back(std::move(*record));
  co_return co_await apply_as_operator(services.node, std::move(update));
}

Reply delete_record(Services& services, Request& request) {
  Arguments in(request.arguments);
  Update update{in.name("zone")};
  dht::Result<wire::Record> record = read_record_arguments(in, update.apex);
  if (!record) {
    co_return tl::unexpected(record.error());
  }
  record->rr_class = in.any("data").is_null() ? wire::RrClass::any : wire::RrClass::none;
  update.changes.push_back(std::move(*record));
  co_return co_await apply_as_operator(services.node, std::move(update));
}

}  // namespace trihop::resolver::admin
