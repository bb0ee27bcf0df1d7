#pragma once

#include <functional>

#include "resolver/catalog/zone_entry.h"
#include "resolver/write/commit/comparison.h"
#include "resolver/write/commit/failure.h"

namespace trihop::resolver {

struct ZoneImport {
  wire::Name apex;
  wire::RecordList records;
};

struct ImportOptions {
  /// Reports what would change, and changes nothing.
  bool dry_run = false;

  /// Without this, an import that would take back dynamic updates is refused.
  bool discard_updates = false;

  /// For `serve --zone`: imports only a file that has been edited, or that can take nothing back. The report's
  /// `file_verdict` says what became of it.
  bool only_if_file_changed = false;

  /// If set, the import fails unless this is still the number of the zone's current version.
  std::optional<uint64_t> replacing;

  WriteCause cause = WriteCause::import;

  /// Told a sentence now and then.
  std::function<void(std::string)> on_progress;
};

/// What is done with a file of `serve --zone`. All but the first leave the zone alone.
enum class FileVerdict : uint8_t {
  import,
  /// Whatever has happened to the zone since.
  loaded_before,
  /// The file has not been edited since.
  zone_deleted,
  /// It is not known to have been edited, and the zone may hold something later.
  held_back,
};

struct ImportReport {
  enum class Outcome : uint8_t { created, changed, unchanged };

  wire::Name apex;
  Outcome outcome = Outcome::unchanged;

  /// The zone's version after the import.
  uint64_t version = 0;
  uint32_t serial = 0;
  std::optional<uint32_t> old_serial;
  uint64_t record_count = 0;

  /// Nothing if the old version cannot be read any more.
  std::optional<ChangeSummary> changes;

  /// The dynamic updates that the import takes back: `added` counts records that they had added.
  std::optional<ChangeSummary> discarded_updates;

  FileVerdict file_verdict = FileVerdict::import;
};

struct ImportResult {
  std::vector<ImportReport> zones;

  /// Blocks of which some node lacked a copy. If no zone changed, these are copies that the import restored.
  size_t blocks_sent = 0;
  uint64_t bytes_sent = 0;
};

using ImportOutcome = tl::expected<ImportResult, Failure>;

}  // namespace trihop::resolver
