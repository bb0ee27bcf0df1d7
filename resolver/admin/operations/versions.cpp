#include "resolver/admin/operations/versions.h"

#include "resolver/admin/operations/arguments.h"
#include "resolver/admin/operations/operations.h"
#include "resolver/node/node.h"
#include "resolver/zone/links.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

/// The difference is held in memory and sorted. For more, compare two exports.
constexpr uint64_t most_differences = 10'000;
constexpr uint64_t usual_differences = 1000;

struct Differences {
  RecordChanges changes;
  bool is_truncated = false;

  void take(const wire::RecordList& found, wire::RecordList& kept, uint64_t limit) {
    for (const wire::RecordView record : found) {
      is_truncated |= changes.added.size() + changes.removed.size() >= limit ||
                      changes.added.bytes().size() + changes.removed.bytes().size() >= max_listed_bytes;
      if (!is_truncated) {
        kept.append(record);
      }
    }
  }
};

dht::Task<dht::Result<Differences>> read_differences(Node& node, ZoneVersion to, ZoneRoot from, uint64_t limit) {
  dht::Clock& clock = node.environment().clock;
  dht::Storage& storage = node.cluster().storage();
  dht::Scope sparing(clock);
  sparing.spawn(storage.collector.spare(group_of(to.apex)));
  ZoneDiff diff(clock, storage.fetcher, to.apex, from, to.root);
  Differences differences;
  while (!differences.is_truncated) {
    const wire::Result<RecordChanges> more = co_await diff.next();
    if (!more) {
      co_return tl::unexpected(more.error());
    }
    if (more->empty()) {
      break;
    }
    differences.take(more->removed, differences.changes.removed, limit);
    differences.take(more->added, differences.changes.added, limit);
  }
  co_return differences;
}

}  // namespace

dht::Result<KeptVersion> find_version(Request& request, const Catalog& catalog, const wire::Name& apex,
                                      std::optional<uint64_t> number) {
  const ZoneEntry* zone = catalog.find(apex);
  if (zone == nullptr) {
    return request.fail(Blame::absence, no_such_zone(apex).value());
  }
  for (const KeptVersion& version : zone->versions) {
    if (version.number == number.value_or(zone->current().number)) {
      return version;
    }
  }
  return request.fail(Blame::absence, fmt::format("{} keeps only versions {} to {}", apex,
                                                  zone->versions.front().number, zone->current().number));
}

tl::unexpected<std::string> cannot_read(Request& request, wire::NameView apex, std::string_view why) {
  return request.fail(Blame::cluster, fmt::format("cannot read all of {}: {}. See `trihop status`", apex, why));
}

Json record_json(const wire::RecordView& record) {
  return {{"name", record.owner.to_text()},
          {"ttl", record.ttl},
          {"type", wire::to_text(record.type)},
          {"data", wire::rdata_text(record.type, record.rdata)}};
}

std::vector<wire::RecordView> sorted_records(const wire::RecordList& records) {
  std::vector<wire::RecordView> sorted(records.begin(), records.end());
  const auto rank = [](const wire::RecordView& record) {
    return std::tuple(record.type != wire::RrType::soa, record.type, wire::as_text(record.rdata));
  };
  std::sort(sorted.begin(), sorted.end(), [&rank](const wire::RecordView& left, const wire::RecordView& right) {
    const std::weak_ordering order = left.owner <=> right.owner;
    return std::is_eq(order) ? rank(left) < rank(right) : std::is_lt(order);
  });
  return sorted;
}

Reply diff_zone(Services& services, Request& request) {
  Arguments in(request.arguments);
  const wire::Name apex = wire::lower_case(in.name("zone"));
  const std::optional<uint64_t> from_number = in.optional_number("from");
  const std::optional<uint64_t> to_number = in.optional_number("to");
  const uint64_t limit = in.count("limit", most_differences).value_or(usual_differences);
  if (!in.ok()) {
    co_return in.fault();
  }
  const Catalog& catalog = services.node.catalog();
  const dht::Result<KeptVersion> to = find_version(request, catalog, apex, to_number);
  const dht::Result<KeptVersion> from = to.and_then([&](const KeptVersion& later) {
    return find_version(request, catalog, apex, from_number.value_or(later.number - 1));
  });
  if (!from) {
    co_return tl::unexpected(from.error());
  }
  const ZoneVersion zone{apex, to->root};
  const dht::Result<Differences> found = co_await read_differences(services.node, zone, from->root, limit);
  if (!found) {
    co_return cannot_read(request, apex, found.error());
  }
  co_return Json{{"zone", apex.to_text()},
                 {"from", from->number},
                 {"to", to->number},
                 {"removed", array_of(sorted_records(found->changes.removed), record_json)},
                 {"added", array_of(sorted_records(found->changes.added), record_json)},
                 {"truncated", found->is_truncated}};
}

}  // namespace trihop::resolver::admin
