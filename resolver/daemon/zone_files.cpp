#include "resolver/daemon/zone_files.h"

#include "dht/runtime/log.h"
#include "resolver/admin/operations/parts/import_warnings.h"
#include "resolver/node/problem_kinds.h"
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

ZoneFiles::ZoneFiles(Node& node, std::vector<ZoneFile> files) : node_(node), requested_(node.environment().clock) {
  for (ZoneFile& file : files) {
    files_.push_back({std::move(file)});
  }
}

dht::Task<bool> ZoneFiles::load() {
  bool all_loaded = true;
  awaits_quorum_ = false;
  paths_.clear();
  // Of several files for one zone, the last counts.
  for (size_t left = files_.size(); left > 0 && !awaits_quorum_; --left) {
    const bool loaded = co_await load_file(files_[left - 1]);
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

dht::Task<bool> ZoneFiles::load_file(Watched& watched) {
  const ZoneFile& file = watched.file;
  const auto reading =
      node_.environment().worker.run([file] { return zonefile::read_file(file.path, {.origin = file.origin}); });
  zonefile::Report report = co_await reading.take();
  if (!report.zone) {
    log_diagnostics(dht::log::Level::error, report.faults);
    dht::log::error("{} is not loaded; `trihop check` shows its faults too", file.path);
    watched.problem = node_.status().problems().raise(problem_kind::zone_file_not_loaded.about(
        subject_of(file), report.faults.empty() ? "it has faults" : report.faults.kept().front().to_text(),
        "mend it, and send the node SIGHUP; `trihop check` shows all its faults"));
    co_return false;
  }
  // Each of two files would look edited beside the other, and be imported at every start.
  if (const auto [first, is_new] = paths_.emplace(wire::lower_case(report.zone->origin), file.path); !is_new) {
    if (first->second == file.path) {
      co_return true;
    }
    note_failure(watched, fmt::format("{} is also the zone of {}", first->first, first->second),
                 "give the node one --zone file for each zone");
    co_return false;
  }
  std::vector<ZoneImport> zones;
  zones.push_back({std::move(report.zone->origin), std::move(report.zone->records)});
  const ImportOptions options{.only_if_file_changed = true};
  const ImportOutcome result = co_await node_.importer().import(std::move(zones), options);
  if (!result) {
    const bool is_writable = co_await cluster_is_writable();
    awaits_quorum_ = !is_writable;
    note_failure(watched, result.error().message,
                 is_writable ? "deal with that, and send the node SIGHUP" : "it waits until the cluster takes writes");
    co_return false;
  }
  const ImportReport& imported = result->zones.front();
  watched.problem = nullptr;
  if (imported.file_verdict == FileVerdict::held_back || imported.file_verdict == FileVerdict::zone_deleted) {
    note_held_back(watched, imported);
  } else if (imported.outcome != ImportReport::Outcome::unchanged) {
    log_diagnostics(dht::log::Level::warning, report.warnings);
    log_import(file.path, imported);
  }
  co_return true;
}

void ZoneFiles::note_failure(Watched& watched, std::string cause, std::string cure) {
  dht::log::error("{} is not loaded: {}; {}", watched.file.path, cause, cure);
  watched.problem = node_.status().problems().raise(
      problem_kind::zone_file_not_loaded.about(subject_of(watched.file), std::move(cause), std::move(cure)));
}

void ZoneFiles::note_held_back(Watched& watched, const ImportReport& report) {
  const bool is_deleted = report.file_verdict == FileVerdict::zone_deleted;
  const dht::Problem problem = problem_kind::zone_file_held_back.about(
      subject_of(watched.file),
      is_deleted ? fmt::format("{} was deleted, and the file has not been edited since", report.apex)
                 : fmt::format("it could take back later changes to {}", report.apex),
      is_deleted ? "to have the zone again, `trihop import` the file; otherwise take it out of --zone"
                 : fmt::format("replace it with the output of `trihop export {}`, or edit it to have it loaded, and "
                               "send the node SIGHUP",
                               report.apex));
  dht::log::warning("{} is held back: {}; {}", watched.file.path, problem.cause, problem.cure);
  watched.problem = node_.status().problems().add([this, problem, is_deleted, apex = report.apex] {
    const bool is_back = is_deleted && node_.catalog().find(apex) != nullptr;
    return is_back ? std::vector<dht::Problem>() : std::vector{problem};
  });
}

/// Other nodes may have other files at the same path.
std::string ZoneFiles::subject_of(const ZoneFile& file) const {
  const dht::Address& address = node_.cluster().messenger().self().address;
  return address ? fmt::format("{} at {}", file.path, to_string(address)) : file.path;
}

dht::Task<bool> ZoneFiles::cluster_is_writable() {
  const ClusterStatus status = co_await node_.status().survey();
  co_return status.writable;
}

}  // namespace trihop::resolver
