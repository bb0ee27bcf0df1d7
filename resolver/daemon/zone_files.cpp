#include "resolver/daemon/zone_files.h"

#include "dht/runtime/log.h"
#include "resolver/admin/operations/import_warnings.h"
#include "zonefile/reader.h"

namespace trihop::resolver {
namespace {

constexpr dht::Duration quorum_check_interval = std::chrono::seconds(2);

void log_diagnostics(dht::log::Level level, const zonefile::Diagnostics& diagnostics) {
  for (const zonefile::Diagnostic& diagnostic : diagnostics.kept()) {
    dht::log::write(level, diagnostic.to_text());
  }
}

void log_import(const std::string& path, const ImportReport& report) {
  for (const std::string& warning : admin::warnings_about(report)) {
    dht::log::warning("{}", warning);
  }
  dht::log::info("loaded {} from {}: serial {}, {} records", report.apex, path, report.serial, report.record_count);
}

}  // namespace

ZoneFiles::ZoneFiles(Node& node, std::vector<ZoneFile> files)
    : node_(node), files_(std::move(files)), requested_(node.environment().clock) {}

dht::Task<bool> ZoneFiles::load() {
  bool all_loaded = true;
  awaits_quorum_ = false;
  for (size_t index = 0; index < files_.size() && !awaits_quorum_; ++index) {
    const bool loaded = co_await load_file(files_[index]);
    all_loaded = all_loaded && loaded;
  }
  co_return all_loaded;
}

dht::Task<> ZoneFiles::keep_loading(dht::Signal& loaded) {
  while (true) {
    if (std::exchange(reload_is_due_, false)) {
      co_await load();
      loaded.notify();
    } else if (awaits_quorum_) {
      co_await requested_.wait_for(quorum_check_interval);
      const bool is_writable = co_await cluster_is_writable();
      reload_is_due_ = reload_is_due_ || is_writable;
    } else {
      co_await requested_.wait();
    }
  }
}

void ZoneFiles::request_reload() {
  reload_is_due_ = true;
  requested_.notify();
}

dht::Task<bool> ZoneFiles::load_file(const ZoneFile& file) {
  const auto reading =
      node_.environment().worker.run([file] { return zonefile::read_file(file.path, {.origin = file.origin}); });
  zonefile::Report report = co_await reading.take();
  if (!report.zone) {
    log_diagnostics(dht::log::Level::error, report.faults);
    dht::log::error("{} is not loaded; `trihop check` shows its faults too", file.path);
    co_return false;
  }
  std::vector<ZoneImport> zones;
  zones.push_back({std::move(report.zone->origin), std::move(report.zone->records)});
  const ImportOptions options{.only_if_file_changed = true};
  const dht::Result<ImportResult> result = co_await node_.importer().import(std::move(zones), options);
  if (!result) {
    const bool is_writable = co_await cluster_is_writable();
    awaits_quorum_ = !is_writable;
    dht::log::error("{} is not loaded{}: {}", file.path, is_writable ? "" : " until the cluster takes writes",
                    result.error());
    co_return false;
  }
  if (result->zones.front().outcome != ImportReport::Outcome::unchanged) {
    log_diagnostics(dht::log::Level::warning, report.warnings);
    log_import(file.path, result->zones.front());
  }
  co_return true;
}

dht::Task<bool> ZoneFiles::cluster_is_writable() {
  const ClusterStatus status = co_await node_.status().survey();
  co_return status.writable;
}

}  // namespace trihop::resolver
