#include "resolver/admin/operations/parts/listing.h"

#include "resolver/admin/zone_names.h"
#include "wire/ascii.h"
#include "wire/text/record_text.h"

namespace trihop::resolver::admin {

Schema next_page_schema() {
  return shape::text("next", "The cursor of the next page; null on the last.").or_null();
}

bool matches_search(std::string_view text, std::string_view sought) {
  const auto is_alike = [](char left, char right) { return wire::to_lower(left) == wire::to_lower(right); };
  return sought.empty() || std::search(text.begin(), text.end(), sought.begin(), sought.end(), is_alike) != text.end();
}

Json record_json(const wire::RecordView& record) {
  return {{"name", record.owner.to_text()},
          {"ttl", record.ttl},
          {"type", wire::to_text(record.type)},
          {"data", wire::rdata_text(record.type, record.rdata)}};
}

Schema record_schema() {
  using namespace shape;
  return object({text("name", "Absolute, with the final dot."), integer("ttl"), text("type"),
                 text("data", "As in a master file.")})
      .called("Record");
}

std::string master_file_lines(const Json& records, std::string_view mark) {
  std::string text;
  for (const Json& record : records) {
    text += fmt::format("{}{} {} IN {} {}\n", mark, text_at(record, "name"), text_at(record, "ttl"),
                        text_at(record, "type"), text_at(record, "data"));
  }
  return text;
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

dht::Result<wire::Name> read_name_in(wire::NameView zone, std::string_view text) {
  wire::Result<wire::Name> name = parse_name_in(zone, text);
  if (name && !name->is_subdomain_of(zone)) {
    name = wire::failure("{} lies outside the zone {}", *name, zone);
  }
  return name ? name : wrong_argument("name", name.error());
}

}  // namespace trihop::resolver::admin
