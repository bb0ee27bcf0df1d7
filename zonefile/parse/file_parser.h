#pragma once

#include <vector>

#include "zonefile/parse/record_parser.h"
#include "zonefile/parse/source.h"
#include "zonefile/reader.h"

namespace trihop::zonefile {

/// Walks a file and those that it includes, carries out the directives, and notes each fault and goes on.
class FileParser {
 public:
  FileParser(Draft& draft, RecordParser& records, const ReadOptions& options)
      : draft_(draft), records_(records), options_(options) {}

  void parse(Source& source);

 private:
  wire::Result<> parse_pieces(Source& source, wire::Tokenizer& tokenizer);
  void parse_entry(const wire::Entry& entry);
  wire::Result<> run_directive(const wire::Entry& entry);
  wire::Result<> include(wire::Tokens arguments);
  wire::Result<Source> open_included(const std::string& path);
  wire::Result<> generate(wire::Tokens arguments, size_t line);
  void flush_warnings(size_t line);
  void report_progress(size_t bytes_read);

  Draft& draft_;
  RecordParser& records_;
  const ReadOptions& options_;
  /// Outermost first.
  std::vector<const Source*> open_sources_;
  size_t included_files_ = 0;
  size_t generated_records_ = 0;
  size_t generated_bytes_ = 0;
  Progress progress_;
};

}  // namespace trihop::zonefile
