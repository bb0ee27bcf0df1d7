// A zone is listed as a row of stretches, each read whole and sorted. A small zone is one stretch, and so is one name.
// A large zone has a front stretch, with its apex and the name that is searched for, and then one for each bucket. So a
// page costs the same wherever in the zone it lies, and the node keeps nothing between pages.

#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/kept_versions.h"
#include "resolver/admin/operations/parts/listing.h"
#include "resolver/admin/zone_names.h"
#include "resolver/node/node.h"
#include "resolver/zone/bucket_link.h"
#include "wire/ascii.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {
namespace {

/// A zone with no more records than this is read and sorted for each page, in a few milliseconds.
constexpr uint64_t most_records_sorted = 10'000;

/// A search returns what it has, and a cursor, after this many records or this long.
constexpr size_t most_records_examined = 100'000;
constexpr dht::Duration longest_search = std::chrono::seconds(1);

struct PageCursor {
  uint64_t version = 0;

  /// The lowest hash of a bucket; nothing for the front stretch.
  std::optional<uint64_t> bucket;

  /// How many of the stretch's matches earlier pages had.
  size_t offset = 0;

  std::string to_text() const {
    return fmt::format("{}-{}-{}", version, bucket ? std::to_string(*bucket) : "front", offset);
  }

  static std::optional<PageCursor> parse(std::string_view text) {
    const size_t first = text.find('-');
    const size_t last = text.rfind('-');
    if (first == last) {
      return std::nullopt;
    }
    const std::string_view place = text.substr(first + 1, last - first - 1);
    const auto version = wire::parse_integer<uint64_t>(text.substr(0, first));
    const auto bucket = wire::parse_integer<uint64_t>(place);
    const auto offset = wire::parse_integer<size_t>(text.substr(last + 1));
    if (!version || !offset || (!bucket && place != "front")) {
      return std::nullopt;
    }
    return PageCursor{*version, bucket, *offset};
  }
};

struct RecordFilter {
  std::optional<wire::Name> name;
  std::optional<wire::RrType> type;
  std::string search;

  bool passes(const wire::RecordView& record) const {
    return type.value_or(record.type) == record.type &&
           (search.empty() || matches_search(record.owner.to_text(), search) ||
            matches_search(wire::rdata_text(record.type, record.rdata), search));
  }
};

class RecordPager {
 public:
  RecordPager(Node& node, ZoneVersion zone, RecordFilter filter)
      : node_(node), clock_(node.environment().clock), zone_(std::move(zone)), filter_(std::move(filter)) {
    if (filter_.name) {
      front_names_ = {wire::lower_case(*filter_.name)};
    } else if (!is_one_stretch()) {
      front_names_ = {zone_.apex};
      const wire::Result<wire::Name> sought = parse_name_in(zone_.apex, filter_.search);
      if (sought && sought->is_subdomain_of(zone_.apex) && *sought != zone_.apex) {
        front_names_.push_back(wire::lower_case(*sought));
      }
    }
  }

  Reply read_page(PageCursor start, size_t limit) {
    const dht::Instant deadline = clock_.now() + longest_search;
    std::optional<PageCursor> cursor = start;
    while (cursor && has_room(limit) && examined_ < most_records_examined && clock_.now() < deadline) {
      dht::Task<dht::Result<Stretch>> reading = cursor->bucket ? read_bucket(*cursor->bucket) : read_front();
      const dht::Result<Stretch> stretch = co_await reading;
      if (!stretch) {
        co_return tl::unexpected(stretch.error());
      }
      cursor = take_from(*stretch, *cursor, limit);
    }
    co_return page_json(start.version, cursor);
  }

 private:
  struct Stretch {
    wire::RecordList matches;
    std::optional<uint64_t> next_bucket;
  };

  bool is_one_stretch() const { return filter_.name || zone_.root.record_count <= most_records_sorted; }
  bool has_room(size_t limit) const { return page_.size() < limit && page_.bytes().size() < max_listed_bytes; }

  dht::Task<dht::Result<Stretch>> read_front() {
    if (front_names_.empty()) {
      co_return co_await read_under(zone_.root.names);
    }
    Stretch stretch;
    for (const wire::Name& name : front_names_) {
      const auto records = co_await read_name(clock_, node_.serving().blocks, zone_, name);
      if (!records) {
        co_return tl::unexpected(records.error());
      }
      for (const wire::Record& record : *records) {
        examine(record, stretch);
      }
    }
    if (!is_one_stretch()) {
      stretch.next_bucket = 0;
    }
    co_return stretch;
  }

  dht::Task<dht::Result<Stretch>> read_bucket(uint64_t hash) {
    BlockSet indexes(clock_, node_.serving().blocks, zone_.apex);
    const wire::Result<BlockLink> link = co_await read_bucket_link(indexes, zone_.root.names, hash);
    if (!link) {
      co_return tl::unexpected(link.error());
    }
    co_return co_await read_under(*link);
  }

  /// Reads past the cache, which a search would only flush.
  dht::Task<dht::Result<Stretch>> read_under(BlockLink link) {
    ZoneRoot part = zone_.root;
    part.names = link;
    ZoneDiff everything(clock_, node_.cluster().storage().fetcher, zone_.apex, std::nullopt, part);
    Stretch stretch;
    if (link.place.last_hash() != UINT64_MAX) {
      stretch.next_bucket = link.place.last_hash() + 1;
    }
    while (true) {
      const wire::Result<RecordChanges> more = co_await everything.next();
      if (!more) {
        co_return tl::unexpected(more.error());
      }
      if (more->empty()) {
        co_return stretch;
      }
      for (const wire::RecordView record : more->added) {
        if (std::count(front_names_.begin(), front_names_.end(), record.owner) == 0) {
          examine(record, stretch);
        }
      }
    }
  }

  void examine(const wire::RecordView& record, Stretch& stretch) {
    ++examined_;
    if (filter_.passes(record)) {
      stretch.matches.append(record);
    }
  }

  /// Returns where to go on, if anywhere.
  std::optional<PageCursor> take_from(const Stretch& stretch, PageCursor cursor, size_t limit) {
    const std::vector<wire::RecordView> matches = sorted_records(stretch.matches);
    for (; cursor.offset < matches.size(); ++cursor.offset) {
      if (!has_room(limit)) {
        return cursor;
      }
      page_.append(matches[cursor.offset]);
    }
    if (!stretch.next_bucket) {
      return std::nullopt;
    }
    return PageCursor{cursor.version, stretch.next_bucket};
  }

  Json page_json(uint64_t version, const std::optional<PageCursor>& next) const {
    const bool is_searched = !next || is_one_stretch();
    return {{"zone", zone_.apex.to_text()},
            {"version", version},
            {"total", zone_.root.record_count},
            {"sorted", is_one_stretch()},
            {"records", array_of(page_, record_json)},
            {"searched", is_searched ? 1.0 : static_cast<double>(next->bucket.value_or(0)) * 0x1p-64},
            {"next", next ? Json(next->to_text()) : Json()}};
  }

  Node& node_;
  dht::Clock& clock_;
  ZoneVersion zone_;
  RecordFilter filter_;

  /// None if the front stretch is the whole zone.
  std::vector<wire::Name> front_names_;

  wire::RecordList page_;
  size_t examined_ = 0;
};

class ListRecords final : public Operation {
  void declare(Declaration& it) override {
    it.is("record.list", Right::read, "List or search a zone's records.");
    it.command(Topic::updates);
    it.example("example.com www");
    it.example("example.com --type A --search 192.0.2.");
    it.at(Method::get, "/zones/{zone}/records", "listRecords",
          "A zone of up to 10,000 records comes in canonical order. A larger one comes in no useful order, after its "
          "apex and the name that equals `search`. `name` is found at once in a zone of any size. One call looks at "
          "about 100,000 records, so a page may be short or empty and still have a `next`. All pages are of the first "
          "one's version.");
    it.zone(zone_);
    it.positional("name", name_, "Only this name, in full or relative to the zone; @ is the zone's own.");
    it.option("type", "TYPE", type_, "Only records of this type.");
    it.option("search", "TEXT", search_, "Only records whose name or data contains this, in any case.");
    it.option("limit", "N", most_shown_, fmt::format("The most records to show. Default: {}.", most_shown_)).local();
    it.field("version", version_, "Default: the current one.");
    it.field("limit", page_size_, "The most records on a page.").within(1, max_page_size);
    it.field("cursor", cursor_, cursor_help);
  }

  Reply perform(Services& services, Request& request) override {
    const wire::Name apex = wire::lower_case(zone_);
    dht::Result<RecordFilter> filter = read_filter(apex);
    if (!filter) {
      co_return tl::unexpected(filter.error());
    }
    const std::optional<PageCursor> cursor = cursor_ ? PageCursor::parse(*cursor_) : std::nullopt;
    if (cursor_ && !cursor) {
      co_return wrong_argument("cursor", "it must be the `next` of an earlier page");
    }
    const std::optional<uint64_t> number = cursor ? cursor->version : version_;
    const dht::Result<KeptVersion> version = find_version(request, services.node.catalog(), apex, number);
    if (!version) {
      co_return tl::unexpected(version.error());
    }
    const PageCursor start = cursor.value_or(PageCursor{version->number});
    RecordPager pager(services.node, {apex, version->root}, std::move(*filter));
    dht::Result<Json> page = co_await pager.read_page(start, page_size_);
    if (!page) {
      co_return cannot_read(request, apex, page.error());
    }
    co_return page;
  }

  dht::Result<RecordFilter> read_filter(const wire::Name& apex) const {
    RecordFilter filter{.search = search_};
    if (name_) {
      const dht::Result<wire::Name> name = read_name_in(apex, *name_);
      if (!name) {
        return tl::unexpected(name.error());
      }
      filter.name = *name;
    }
    if (type_) {
      filter.type = wire::parse_type(*type_);
      if (!filter.type) {
        return wrong_argument("type", wire::quoted(*type_) + " is not a record type");
      }
    }
    return filter;
  }

  Schema result_schema() const override {
    using namespace shape;
    return object({text("zone"), integer("version"), integer("total", "Records in this version, matching or not."),
                   boolean("sorted"), list("records", record_schema()),
                   number("searched", "The fraction of the zone that this page and those before it have covered."),
                   next_page_schema()});
  }

  std::string in_words(const Json& result) const override {
    const Json& records = result.at("records");
    return (records.empty() ? "; No record matches.\n" : master_file_lines(records, "")) +
           (result.at("next").is_null() ? "" : "; There may be more. Raise --limit, or use `trihop export`.\n");
  }

  /// A search of a large zone comes in pages that may be short.
  dht::Result<> run_command(Terminal& terminal) override {
    Json records = Json::array();
    while (true) {
      page_size_ = std::min<uint64_t>(most_shown_ - records.size(), max_page_size);
      dht::Result<Json> page = terminal.call(*this);
      if (!page) {
        return tl::unexpected(page.error());
      }
      records.insert(records.end(), page->at("records").begin(), page->at("records").end());
      if (records.size() >= most_shown_ || page->at("next").is_null()) {
        page->at("records") = std::move(records);
        return terminal.show(*this, page);
      }
      cursor_ = text_at(*page, "next");
    }
  }

  wire::Name zone_;
  std::optional<std::string> name_;
  std::optional<std::string> type_;
  std::string search_;
  uint64_t most_shown_ = max_page_size;
  std::optional<uint64_t> version_;
  uint64_t page_size_ = usual_page_size;
  std::optional<std::string> cursor_;
};

}  // namespace

OperationList record_pages_operations() {
  return list_of<ListRecords>();
}

}  // namespace trihop::resolver::admin
