#include "resolver/admin/operations/arguments.h"
#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string master_file_lines(const Json& records, std::string_view mark) {
  std::string text;
  for (const Json& record : records) {
    text += fmt::format("{}{} {} IN {} {}\n", mark, text_at(record, "name"), text_at(record, "ttl"),
                        text_at(record, "type"), text_at(record, "data"));
  }
  return text;
}

std::string describe_difference(const Json& result) {
  return fmt::format(
      "{} from version {} to {}\n{}{}{}", text_at(result, "zone"), text_at(result, "from"), text_at(result, "to"),
      master_file_lines(result.at("removed"), "- "), master_file_lines(result.at("added"), "+ "),
      result.at("truncated") == true ? "More records differ. Raise --limit, or compare two exports.\n" : "");
}

std::string describe_records(const Json& result) {
  const Json& records = result.at("records");
  return (records.empty() ? "; No record matches.\n" : master_file_lines(records, "")) +
         (result.at("next").is_null() ? "" : "; There may be more. Raise --limit, or use `trihop export`.\n");
}

template <typename T>
void set_if_given(Json& arguments, const char* key, const std::optional<T>& value) {
  if (value) {
    arguments[key] = *value;
  }
}

/// A search of a large zone comes in pages that may be short.
dht::Result<Json> gather_records(RemoteNode& node, Json arguments, std::uint64_t limit) {
  Json records = Json::array();
  while (true) {
    arguments["limit"] = std::min(limit - records.size(), resolver::admin::max_page_size);
    dht::Result<Json> page = node.call("record.list", arguments);
    if (!page) {
      return page;
    }
    records.insert(records.end(), page->at("records").begin(), page->at("records").end());
    if (records.size() >= limit || page->at("next").is_null()) {
      page->at("records") = std::move(records);
      return page;
    }
    arguments["cursor"] = page->at("next");
  }
}

}  // namespace

Exit zone_diff_command(CommandLine& line) {
  wire::Name zone;
  std::optional<std::uint64_t> from;
  std::optional<std::uint64_t> to;
  std::optional<std::uint64_t> limit;
  line.example("example.com");
  line.example("example.com 3 7");
  line.positional("ZONE", zone, "The zone's name.");
  line.positional("FROM", from, "From `trihop zone history`. Default: the one before the current.").required = false;
  line.positional("TO", to, "Default: the current one.").required = false;
  line.option("--limit", "N", limit, "The most records to show. Default: 1000.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  Json arguments{{"zone", zone.to_text()}};
  set_if_given(arguments, "from", from);
  set_if_given(arguments, "to", to);
  set_if_given(arguments, "limit", limit);
  return node.print(node.call("zone.diff", arguments), describe_difference);
}

Exit record_list_command(CommandLine& line) {
  wire::Name zone;
  std::optional<std::string> name;
  std::optional<std::string> type;
  std::optional<std::string> search;
  std::uint64_t limit = resolver::admin::max_page_size;
  line.example("example.com www");
  line.example("example.com --type A --search 192.0.2.");
  line.positional("ZONE", zone, "The zone's name.");
  line.positional("NAME", name, "Only this name, in full or relative to the zone; @ is the zone's own.").required =
      false;
  line.option("--type", "TYPE", type, "Only records of this type.");
  line.option("--search", "TEXT", search, "Only records whose name or data contains this, in any case.");
  line.option("--limit", "N", limit, fmt::format("The most records to show. Default: {}.", limit));
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  Json arguments{{"zone", zone.to_text()}};
  set_if_given(arguments, "name", name);
  set_if_given(arguments, "type", type);
  set_if_given(arguments, "search", search);
  return node.print(gather_records(node, std::move(arguments), limit), describe_records);
}

}  // namespace trihop::tools::cli
