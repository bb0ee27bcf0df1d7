#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {

Exit export_command(CommandLine& line) {
  wire::Name zone;
  std::optional<std::uint64_t> version;
  line.explain("It writes a full record a line, the SOA first, all from one version.");
  line.example("example.com > example.com.zone");
  line.positional("ZONE", zone, "The zone's name.");
  line.option("--version", "N", version, "A version from `trihop zone history`. Default: the current one.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  Json arguments{{"zone", zone.to_text()}, {"json", node.wants_json()}};
  if (version) {
    arguments["version"] = *version;
  }
  return node.call("export", arguments, {.on_output = [](std::string_view text) { return write_to(stdout, text); }});
}

}  // namespace trihop::tools::cli
