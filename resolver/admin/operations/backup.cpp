#include <set>
#include "dht/io/file.h"
#include "resolver/admin/archive.h"
#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/json_text.h"
#include "resolver/admin/operations/parts/access_json.h"
#include "resolver/admin/operations/parts/record_output.h"
#include "resolver/admin/operations/parts/zone_upload.h"
#include "resolver/zone/links.h"
#include "zonefile/reader.h"

namespace trihop::resolver::admin {
namespace {

/// With the second that a spare takes to begin, this is still inside the collector's grace for readers.
constexpr dht::Duration overtaking_check_interval = std::chrono::milliseconds(500);

/// Keeps a decision far below a frame.
constexpr size_t access_edits_per_decision = 1000;

/// Keeps the versions in a backup from being collected. Sparing costs messages, so it starts for a zone only when that
/// zone changes.
dht::Task<> spare_overtaken_zones(Node& node, const std::vector<ZoneVersion>& zones) {
  dht::Clock& clock = node.environment().clock;
  const dht::Position start = node.cluster().consensus().ledger.position();
  std::set<const ZoneVersion*> spared;
  dht::Scope sparing(clock);
  while (true) {
    co_await clock.sleep(overtaking_check_interval);
    for (const ZoneVersion& zone : zones) {
      const ZoneEntry* entry = node.catalog().find(zone.apex);
      if ((entry == nullptr || entry->changed_at > start) && spared.insert(&zone).second) {
        sparing.spawn(node.cluster().storage().collector.spare(group_of(zone.apex)));
      }
    }
  }
}

dht::Task<dht::Result<>> output_archived_zone(Node& node, Caller& caller, const ZoneVersion& zone) {
  const dht::Result<> sent = co_await output_text(caller, archive_zone_heading(zone.apex));
  if (!sent) {
    co_return sent;
  }
  co_return co_await output_records(node, caller, zone, RecordFormat::master_file);
}

dht::Task<dht::Result<>> restore_access(Node& node, std::vector<CatalogEdit> edits) {
  std::erase_if(edits, [&node](const CatalogEdit& edit) {
    const auto* set = std::get_if<SetAccess>(&edit);
    const ZoneEntry* zone = set != nullptr ? node.catalog().find(set->apex) : nullptr;
    return zone != nullptr && zone->access == set->access;
  });
  for (size_t first = 0; first < edits.size(); first += access_edits_per_decision) {
    const std::span some = std::span(edits).subspan(first, std::min(access_edits_per_decision, edits.size() - first));
    const ZoneCommands::Draft draft = [some](const Catalog&) { return std::vector(some.begin(), some.end()); };
    if (const dht::Result<> edited = co_await node.commands().edit(draft); !edited) {
      co_return dht::failure("the zones are restored, but not all keys and access rules: {}. Restore again",
                             edited.error());
    }
  }
  co_return {};
}

class BackUp final : public Operation {
  void declare(Declaration& it) override {
    it.is("backup", Right::admin, "Write every zone, key, token and access rule to one file.");
    it.command(Topic::cluster,
               "The backup is of one moment, and is text: each zone is in it as a master file. It holds TSIG secrets, "
               "so it is\n"
               "private to you. An older file is replaced only once the new one is whole.");
    it.example("dns.backup");
    it.example("- | gzip > dns.backup.gz");
    it.positional("file", path_, "The file to write, or - for standard output.").local();
  }

  Reply perform(Services& services, Request& request) override {
    // All that the backup holds is copied from the catalog before the first suspension, so it is of one moment.
    const Catalog& catalog = services.node.catalog();
    std::vector<ZoneVersion> zones;
    uint64_t records = 0;
    for (const auto& [apex, zone] : catalog.zones()) {
      zones.push_back({apex, zone.current().root});
      records += zone.current().root.record_count;
    }
    const Json summary{{"zones", zones.size()},
                       {"records", records},
                       {"keys", catalog.keys().size()},
                       {"tokens", catalog.tokens().size()}};
    std::string opening = archive_opening(to_text(access_to_json(catalog)));
    dht::Scope sparing(services.node.environment().clock);
    sparing.spawn(spare_overtaken_zones(services.node, zones));

    dht::Result<> sent = co_await output_text(request.caller, std::move(opening));
    for (size_t index = 0; index < zones.size() && sent; ++index) {
      request.caller.progress(fmt::format("writing zone {} of {}: {}", index + 1, zones.size(), zones[index].apex));
      sent = co_await output_archived_zone(services.node, request.caller, zones[index]);
    }
    if (sent) {
      sent = co_await output_text(request.caller, archive_closing());
    }
    co_return sent.map([&summary] { return Json(summary); });
  }

  std::string in_words(const Json& summary) const override {
    return fmt::format("Wrote {}, {} and {} to {}\n", count_of(number_at(summary, "zones"), "zone"),
                       count_of(number_at(summary, "records"), "record"), count_of(number_at(summary, "keys"), "key"),
                       path_);
  }

  dht::Result<> run_command(Terminal& terminal) override {
    if (path_ == "-") {
      return print_output_of(*this, terminal);
    }
    dht::ReplacementFile file(path_);
    const dht::Result<Json> result =
        terminal.call(*this, {.on_output = [&file](std::string_view text) { return file.append(text); }});
    const dht::Result<> written = result ? file.commit() : dht::Result<>();
    return written ? terminal.show(*this, result) : written;
  }

  std::string path_;
};

class RestoreBackup final : public ZoneUpload {
  void declare(Declaration& it) override {
    it.is("restore", Right::admin, "Load a backup into this or any other cluster.");
    it.is_logged();
    it.command(Topic::cluster,
               "Zones and keys in the backup replace those of the same name. Others are left as they are.");
    it.example("dns.backup");
    it.positional("file", path_, "What `trihop backup` wrote, or - for standard input.").local();
    declare_upload(it);
    it.flag("with_tokens", with_tokens_, "Also restore its API tokens, even any that have been deleted since.");
    it.field("access", access_).not_in_log();
  }

  Reply perform(Services& services, Request& request) override {
    dht::Result<std::vector<CatalogEdit>> edits = access_from_json(access_, zones_);
    if (!edits) {
      co_return dht::failure("the backup's keys and access rules are damaged: {}", edits.error());
    }
    // A token may have been deleted since the backup because it had leaked.
    const size_t tokens_left_out = with_tokens_ ? 0 : std::erase_if(*edits, [](const CatalogEdit& edit) {
      return std::holds_alternative<SetToken>(edit);
    });
    dht::Result<Json> imported = co_await import_attached(services, request, Secondaries::pass_over);
    if (imported && tokens_left_out > 0) {
      (*imported)["warnings"].push_back(
          fmt::format("the backup's API tokens ({}) are left out; --with-tokens restores them", tokens_left_out));
    }
    if (imported && !options_.dry_run) {
      if (const dht::Result<> restored = co_await restore_access(services.node, std::move(*edits)); !restored) {
        co_return tl::unexpected(restored.error());
      }
    }
    co_return imported;
  }

  dht::Result<> run_command(Terminal& terminal) override {
    const dht::Result<std::string> text = dht::read_file(path_ == "-" ? "/dev/stdin" : path_, max_archive_size);
    if (!text) {
      return tl::unexpected(text.error());
    }
    const dht::Result<Archive> archive = parse_archive(*text);
    if (!archive) {
      return dht::failure("{}: {}", path_, archive.error());
    }
    access_ = parse_json(archive->access);
    if (!access_.is_object()) {
      return dht::failure("{}: the line of keys and access rules is damaged", path_);
    }
    for (const ArchivedZone& zone : archive->zones) {
      const std::string source = fmt::format("{} (zone {})", path_, zone.apex);
      terminal.progress("Reading " + zone.apex.to_text());
      zonefile::Report read = zonefile::read_text(zone.master_file, {.origin = zone.apex}, source);
      // They were given when the zone was first imported.
      read.warnings = {};
      add_zone(terminal, source, std::move(read));
    }
    return send_zones(terminal);
  }

  std::string path_;
  bool with_tokens_ = false;
  Json access_;
};

}  // namespace

OperationList backup_operations() {
  return list_of<BackUp, RestoreBackup>();
}

}  // namespace trihop::resolver::admin
