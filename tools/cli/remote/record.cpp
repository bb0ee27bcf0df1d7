#include "resolver/admin/zone_names.h"
#include "tools/cli/remote/remote_node.h"
#include "wire/text/record_text.h"

namespace trihop::tools::cli {
namespace {

/// The shell has taken the quotes off, so a text that still has none is meant as it stands, and may be of any length.
std::string quote_text(std::string_view word) {
  constexpr std::size_t max_string_size = 255;
  if (word.starts_with('"') || word.starts_with("\\#")) {
    return std::string(word);
  }
  wire::Bytes strings;
  do {
    const std::string_view piece = word.substr(0, max_string_size);
    strings.push_back(piece.size());
    wire::append(strings, wire::as_bytes(piece));
    word.remove_prefix(piece.size());
  } while (!word.empty());
  return wire::rdata_text(wire::RrType::txt, strings);
}

/// ZONE NAME TYPE DATA..., of which a deletion may leave off the end.
struct RecordWords {
  void declare(CommandLine& line, bool is_whole) {
    line.positional("ZONE", zone, "The zone's name.");
    line.positional("NAME", name, "The record's name, in full or relative to the zone; @ is the zone's own.");
    line.positional("TYPE", type, "Such as A, MX or TXT.").required = is_whole;
    line.positional("DATA", data, "As in a master file.").required = is_whole;
  }

  Exit send(RemoteNode& node, std::string_view operation, Json arguments) const {
    const wire::Result<wire::Name> owner = resolver::admin::parse_name_in(zone, name);
    if (!owner) {
      return owner;
    }
    arguments["zone"] = zone.to_text();
    arguments["name"] = owner->to_text();
    if (type) {
      arguments["type"] = *type;
    }
    if (!data.empty()) {
      arguments["data"] = data_text();
    }
    return node.print(node.call(operation, arguments), describe);
  }

  std::string data_text() const {
    const std::optional<wire::RrType> known = wire::parse_type(*type);
    std::string text;
    for (const std::string& word : data) {
      text += (known == wire::RrType::txt || known == wire::RrType::spf ? quote_text(word) : word) + " ";
    }
    return text;
  }

  static std::string describe(const Json& result) {
    const std::uint64_t added = number_at(result, "added");
    const std::uint64_t removed = number_at(result, "removed");
    if (added + removed == 0) {
      return fmt::format("{} unchanged: serial {}\n", text_at(result, "zone"), text_at(result, "serial"));
    }
    return fmt::format("{} updated: serial {}, {} added, {} removed\n", text_at(result, "zone"),
                       text_at(result, "serial"), count_of(added, "record"), with_commas(removed));
  }

  wire::Name zone;
  std::string name;
  std::optional<std::string> type;
  std::vector<std::string> data;
};

}  // namespace

Exit record_add_command(CommandLine& line) {
  RecordWords record;
  std::optional<std::uint32_t> ttl;
  bool replace = false;
  line.explain("It is a dynamic update: the serial goes up, and every node serves the record when the command ends.");
  line.example("example.com www A 192.0.2.1");
  line.example("example.com @ TXT 'v=spf1 mx -all' --ttl 300 --replace");
  record.declare(line, true);
  line.option("--ttl", "SECONDS", ttl, "For all the name's records of this type. Default: theirs, or else 3600.");
  line.flag("--replace", replace, "Delete the name's other records of this type, in the same step.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return record.send(node, "record.add", {{"ttl", ttl ? Json(*ttl) : Json()}, {"replace", replace}});
}

Exit record_delete_command(CommandLine& line) {
  RecordWords record;
  line.explain("Without DATA it deletes all the name's records of the type, and without TYPE all of every type.");
  line.example("example.com www A 192.0.2.1");
  line.example("example.com old-host");
  record.declare(line, false);
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return record.send(node, "record.delete", Json::object());
}

}  // namespace trihop::tools::cli
