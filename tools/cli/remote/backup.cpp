#include "dht/io/file.h"
#include "resolver/admin/archive.h"
#include "resolver/admin/json_text.h"
#include "tools/cli/remote/zone_upload.h"
#include "zonefile/reader.h"

namespace trihop::tools::cli {

Exit backup_command(CommandLine& line) {
  std::string path;
  line.explain(
      "The backup is of one moment, and is text: each zone is in it as a master file. It holds TSIG secrets, so it is\n"
      "private to you. An older file is replaced only once the new one is whole.");
  line.example("dns.backup");
  line.example("- | gzip > dns.backup.gz");
  line.positional("FILE", path, "The file to write, or - for standard output.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (path == "-") {
    return node.call("backup", {}, {.on_output = [](std::string_view text) { return write_to(stdout, text); }});
  }
  dht::ReplacementFile file(path);
  const dht::Result<Json> result =
      node.call("backup", {}, {.on_output = [&file](std::string_view text) { return file.append(text); }});
  if (const dht::Result<> written = result ? file.commit() : dht::Result<>(); !written) {
    return written;
  }
  return node.print(result, [&path](const Json& summary) {
    return fmt::format("Wrote {}, {} and {} to {}\n", count_of(number_at(summary, "zones"), "zone"),
                       count_of(number_at(summary, "records"), "record"), count_of(number_at(summary, "keys"), "key"),
                       path);
  });
}

Exit restore_command(CommandLine& line) {
  std::string path;
  ImportFlags flags;
  bool with_tokens = false;
  line.explain("Zones and keys in the backup replace those of the same name. Others are left as they are.");
  line.example("dns.backup");
  line.positional("FILE", path, "What `trihop backup` wrote, or - for standard input.");
  flags.declare(line);
  line.flag("--with-tokens", with_tokens, "Also restore its API tokens, even any that have been deleted since.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  const dht::Result<std::string> text =
      dht::read_file(path == "-" ? "/dev/stdin" : path, resolver::admin::max_archive_size);
  if (!text) {
    return text;
  }
  const dht::Result<resolver::admin::Archive> archive = resolver::admin::parse_archive(*text);
  if (!archive) {
    return dht::failure("{}: {}", path, archive.error());
  }
  const Json access = resolver::admin::parse_json(archive->access);
  if (!access.is_object()) {
    return dht::failure("{}: the line of keys and access rules is damaged", path);
  }

  ZoneUpload upload(node);
  for (const resolver::admin::ArchivedZone& zone : archive->zones) {
    const std::string source = fmt::format("{} (zone {})", path, zone.apex);
    node.progress().show("Reading " + zone.apex.to_text());
    zonefile::Report report = zonefile::read_text(zone.master_file, {.origin = zone.apex}, source);
    // They were given when the zone was first imported.
    report.warnings = {};
    upload.add(source, std::move(report));
  }
  Json arguments = flags.to_json();
  arguments["access"] = access;
  arguments["with_tokens"] = with_tokens;
  return upload.send("restore", std::move(arguments));
}

}  // namespace trihop::tools::cli
