#pragma once

#include <string>
#include <vector>

#include "zonefile/zone.h"

namespace trihop::zonefile {

/// A zone on its way from the parser through the checks: its records, where each came from, and what has been found.
/// Records are numbered from 0 in the order they were added.
class Draft {
 public:
  /// Records are numbered in 32 bits.
  static constexpr size_t max_records = 4'000'000'000;

  explicit Draft(std::string source, wire::RecordList records = {})
      : records_(std::move(records)), files_{{0, std::move(source)}} {}

  /// What is added from now on comes from this file.
  void enter_file(std::string name) { files_.push_back({records_.size(), std::move(name)}); }
  /// Makes room for the records of a file of this size.
  void reserve_for_text(size_t size);
  void add(const wire::RecordView& record, size_t line) {
    records_.append(record);
    lines_.push_back(static_cast<uint32_t>(line));
  }
  wire::RecordList& records() { return records_; }

  // About a line of the current file.
  void fault_at_line(size_t line, std::string cause) {
    report_.faults.add({files_.back().name, line, std::move(cause)});
  }
  void warn_at_line(size_t line, std::string cause) {
    report_.warnings.add({files_.back().name, line, std::move(cause)});
  }

  // About a record.
  void fault(size_t record, std::string cause) { report_.faults.add(locate(record, std::move(cause))); }
  void warn(size_t record, std::string cause) { report_.warnings.add(locate(record, std::move(cause))); }

  bool has_faults() const { return !report_.faults.empty(); }
  /// The report has the zone, unless there are faults.
  Report finish(wire::Name origin) &&;

 private:
  struct FileSpan {
    size_t first_record;
    std::string name;
  };

  Diagnostic locate(size_t record, std::string cause) const;

  wire::RecordList records_;
  /// Empty if the records did not come from a file.
  std::vector<uint32_t> lines_;
  std::vector<FileSpan> files_;
  Report report_;
};

}  // namespace trihop::zonefile
