#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/kept_versions.h"
#include "resolver/admin/operations/parts/listing.h"
#include "resolver/node/node.h"
#include "resolver/zone/links.h"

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

class DiffVersions final : public Operation {
  void declare(Declaration& it) override {
    it.is("zone.diff", Right::read, "Show how two versions of a zone differ.");
    it.command(Topic::zones);
    it.example("example.com");
    it.example("example.com 3 7");
    it.at(Method::get, "/zones/{zone}/diff", "diffVersions",
          "A record whose TTL changed is in both lists, as is the SOA record.");
    it.zone(zone_);
    it.positional("from", from_, "From `trihop zone history`. Default: the one before the later version.");
    it.positional("to", to_, "The later version. Default: the current one.");
    it.option("limit", "N", limit_, fmt::format("The most records to show. Default: {}.", limit_))
        .within(1, most_differences);
  }

  Reply perform(Services& services, Request& request) override {
    const wire::Name apex = wire::lower_case(zone_);
    const Catalog& catalog = services.node.catalog();
    const dht::Result<KeptVersion> to = find_version(request, catalog, apex, to_);
    const dht::Result<KeptVersion> from = to.and_then([&](const KeptVersion& later) {
      return find_version(request, catalog, apex, from_.value_or(later.number - 1));
    });
    if (!from) {
      co_return tl::unexpected(from.error());
    }
    const ZoneVersion zone{apex, to->root};
    const dht::Result<Differences> found = co_await read_differences(services.node, zone, from->root, limit_);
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

  Schema result_schema() const override {
    using namespace shape;
    return object({text("zone"), integer("from"), integer("to"), list("removed", record_schema()),
                   list("added", record_schema()), boolean("truncated", "More records differ than `limit`.")});
  }

  std::string in_words(const Json& result) const override {
    return fmt::format(
        "{} from version {} to {}\n{}{}{}", text_at(result, "zone"), text_at(result, "from"), text_at(result, "to"),
        master_file_lines(result.at("removed"), "- "), master_file_lines(result.at("added"), "+ "),
        result.at("truncated") == true ? "More records differ. Raise --limit, or compare two exports.\n" : "");
  }

  wire::Name zone_;
  std::optional<uint64_t> from_;
  std::optional<uint64_t> to_;
  uint64_t limit_ = usual_differences;
};

}  // namespace

OperationList diff_operations() {
  return list_of<DiffVersions>();
}

}  // namespace trihop::resolver::admin
