#include "zonefile/reader.h"

#include "zonefile/check/rules.h"
#include "zonefile/parse/file_name.h"
#include "zonefile/parse/file_parser.h"

namespace trihop::zonefile {
namespace {

Report read_source(Source& source, const ReadOptions& options) {
  Draft draft(source.name());
  draft.reserve_for_text(source.size());
  RecordParser records(draft, options.origin, origin_from_file_name(source.name()));
  FileParser(draft, records, options).parse(source);

  if (records.guessed_wrong()) {
    ReadOptions with_origin = options;
    with_origin.origin = records.apex();
    draft = Draft(source.name());
    return read_source(source, with_origin);
  }
  if (records.apex()) {
    enforce_rules(draft, *records.apex());
  } else if (!draft.has_faults()) {
    note_missing_soa(draft);
  }
  return std::move(draft).finish(records.apex().value_or(wire::Name()));
}

Report read_opened(wire::Result<Source> source, const std::string& name, const ReadOptions& options) {
  if (source) {
    return read_source(*source, options);
  }
  Report report;
  report.faults.add({name, 0, source.error()});
  return report;
}

}  // namespace

Report read_file(const std::string& path, const ReadOptions& options) {
  return read_opened(Source::open(path, Source::Kind::any), path, options);
}

Report read_text(std::string_view text, const ReadOptions& options, const std::string& file_name) {
  ReadOptions without_include = options;
  without_include.allow_include = false;
  return read_opened(Source::from_text(text, file_name), file_name, without_include);
}

}  // namespace trihop::zonefile
