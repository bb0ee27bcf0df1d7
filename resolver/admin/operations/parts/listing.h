#pragma once

#include "resolver/admin/declaration/operation.h"
#include "wire/record_list.h"

namespace trihop::resolver::admin {

/// How many zones or records a page of a listing has.
constexpr std::uint64_t usual_page_size = 100;
constexpr std::uint64_t max_page_size = 1000;

/// A listing ends early once its records take this much in wire form, as only huge ones do.
constexpr std::size_t max_listed_bytes = 2 << 20;

constexpr const char* cursor_help = "The `next` of the page before, with the other parameters unchanged.";
Schema next_page_schema();

/// Whether the text contains what is sought, in any case.
bool matches_search(std::string_view text, std::string_view sought);

Json record_json(const wire::RecordView& record);
Schema record_schema();

/// An array of those, as master file lines that each start with the mark.
std::string master_file_lines(const Json& records, std::string_view mark);

/// In the order for people: by name, canonically, then by type with the SOA first. They point into the list.
std::vector<wire::RecordView> sorted_records(const wire::RecordList& records);

/// The argument `name`: in full, or relative to the zone.
dht::Result<wire::Name> read_name_in(wire::NameView zone, std::string_view text);

}  // namespace trihop::resolver::admin
