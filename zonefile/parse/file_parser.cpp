#include "zonefile/parse/file_parser.h"

#include <unistd.h>

#include "wire/ascii.h"
#include "zonefile/parse/generate.h"
#include "zonefile/parse/slips.h"

namespace trihop::zonefile {
namespace {

/// Small enough to stay in the processor's cache while it is parsed.
constexpr size_t usual_piece_size = size_t{128} << 10;
/// Sixteen times the largest record, even with every byte escaped.
constexpr size_t max_entry_size = size_t{4} << 20;
constexpr size_t progress_interval = size_t{4} << 20;
/// Real zones nest two or three deep.
constexpr size_t max_include_depth = 32;
/// A few files that each include the next twice would otherwise never end.
constexpr size_t max_included_files = 100'000;
/// Of text and data together, averaged over ReadOptions::max_generated_records. A reverse name's PTR takes about 100.
constexpr size_t max_bytes_per_generated_record = 160;

std::string folder_of(const std::string& path) {
  return path.substr(0, path.rfind('/') + 1);
}

/// BIND wants data of several words in one pair of quotes. We also take the words bare.
std::string data_pattern(wire::Tokens tokens) {
  std::string pattern;
  if (tokens.size() == 1 && tokens[0].quoted) {
    for (std::string_view rest = tokens[0].text; !rest.empty();) {
      const std::string_view unit = rest.substr(0, rest[0] == '\\' ? 2 : 1);
      pattern += unit == "\\\"" ? "\"" : unit;
      rest.remove_prefix(unit.size());
    }
    return pattern;
  }
  for (const wire::Token& token : tokens) {
    pattern += fmt::format("{0}{1}{0} ", token.quoted ? "\"" : "", token.text);
  }
  return pattern;
}

}  // namespace

void FileParser::parse(Source& source) {
  open_sources_.push_back(&source);
  progress_.total_bytes += source.size();
  wire::Tokenizer tokenizer;
  if (const auto parsed = parse_pieces(source, tokenizer); !parsed) {
    draft_.fault_at_line(tokenizer.line(), parsed.error());
  }
  open_sources_.pop_back();
}

wire::Result<> FileParser::parse_pieces(Source& source, wire::Tokenizer& tokenizer) {
  wire::Entry entry;
  size_t offset = 0;
  for (size_t size = usual_piece_size; size <= max_entry_size;) {
    const auto piece = source.read(offset, size);
    if (!piece) {
      return tl::unexpected(piece.error());
    }
    const bool is_last = piece->size() < size;
    tokenizer.feed(*piece, is_last);
    while (tokenizer.next(entry)) {
      parse_entry(entry);
    }
    const size_t consumed = piece->size() - tokenizer.rest().size();
    report_progress(consumed);
    if (is_last) {
      return {};
    }
    offset += consumed;
    size = consumed == 0 ? 2 * size : usual_piece_size;
  }
  return wire::failure("the record goes on for more than {} MiB; is a parenthesis never closed?", max_entry_size >> 20);
}

void FileParser::parse_entry(const wire::Entry& entry) {
  if (!entry.error.empty()) {
    draft_.fault_at_line(entry.line, std::string(entry.error));
    return;
  }
  const bool is_directive = !entry.tokens[0].quoted && entry.tokens[0].text.starts_with('$');
  const auto done = is_directive ? run_directive(entry) : records_.read_record(entry);
  if (!done) {
    records_.take_warnings();
    const std::string_view slip = likely_slip(entry);
    draft_.fault_at_line(entry.line, slip.empty() ? done.error() : std::string(slip));
  }
  flush_warnings(entry.line);
}

wire::Result<> FileParser::run_directive(const wire::Entry& entry) {
  const auto is = [&entry](std::string_view name) { return wire::equal_ignoring_case(entry.tokens[0].text, name); };
  const wire::Tokens arguments = wire::Tokens(entry.tokens).subspan(1);
  if (is("$ORIGIN")) {
    return arguments.size() == 1 ? records_.set_origin(arguments[0].text) : wire::failure("$ORIGIN takes one name");
  }
  if (is("$TTL")) {
    return arguments.size() == 1 ? records_.set_default_ttl(arguments[0].text)
                                 : wire::failure("$TTL takes one time span");
  }
  if (is("$INCLUDE")) {
    return include(arguments);
  }
  if (is("$GENERATE")) {
    return generate(arguments, entry.line);
  }
  return wire::failure("{} is not one of the directives $ORIGIN, $TTL, $INCLUDE and $GENERATE",
                       wire::quoted(entry.tokens[0].text));
}

wire::Result<> FileParser::include(wire::Tokens arguments) {
  if (!options_.allow_include) {
    return wire::failure("$INCLUDE is not allowed here; put the file's text in its place");
  }
  if (arguments.empty() || arguments.size() > 2) {
    return wire::failure("$INCLUDE takes a file and, optionally, an origin; put a path with blanks in quotes");
  }
  auto source = open_included(std::string(arguments[0].text));
  if (!source) {
    return wire::failure("$INCLUDE {}: {}", wire::quoted(arguments[0].text), source.error());
  }
  const RecordParser::Scope outer = records_.scope();
  if (arguments.size() == 2) {
    if (auto set = records_.set_origin(arguments[1].text); !set) {
      return set;
    }
  }
  draft_.enter_file(source->name());
  parse(*source);
  draft_.enter_file(open_sources_.back()->name());
  records_.restore(outer);
  return {};
}

/// BIND looks in its working folder, which is usually the zone file's or the one where the command is run.
wire::Result<Source> FileParser::open_included(const std::string& path) {
  if (open_sources_.size() > max_include_depth || ++included_files_ > max_included_files) {
    return wire::failure("a zone may include {} files, nested {} deep", max_included_files, max_include_depth);
  }
  std::string found = path;
  for (const Source* neighbour : {open_sources_.front(), open_sources_.back()}) {
    const std::string beside = folder_of(neighbour->name()) + path;
    found = !path.starts_with('/') && access(beside.c_str(), F_OK) == 0 ? beside : found;
  }
  auto source = Source::open(found, Source::Kind::regular_file);
  if (source && std::ranges::any_of(open_sources_, [&](const Source* open) { return open->is_same_file(*source); })) {
    return wire::failure("the file includes itself");
  }
  return source;
}

wire::Result<> FileParser::generate(wire::Tokens arguments, size_t line) {
  if (arguments.size() < 4) {
    return wire::failure("$GENERATE takes a range, an owner, a type and data, as in $GENERATE 1-9 host$ A 192.0.2.$");
  }
  const auto range = GenerateRange::parse(arguments[0].text);
  auto head = wire::parse_record_head(arguments.subspan(2));
  if (!range || !head) {
    return tl::unexpected(range ? head.error() : range.error());
  }
  if (range->count() > options_.max_generated_records - generated_records_) {
    return wire::failure("$GENERATE would make {} records here; a zone may make {} in all", range->count(),
                         options_.max_generated_records);
  }
  generated_records_ += range->count();

  const std::string pattern = data_pattern(head->rdata);
  std::string owner;
  std::string data;
  wire::Entry entry;
  for (uint64_t value = range->start; value <= range->stop; value += range->step) {
    owner.clear();
    data.clear();
    const size_t size_before = draft_.records().bytes().size();
    auto made = expand_pattern(owner, arguments[1].text, value)
                    .and_then([&] { return expand_pattern(data, pattern, value); })
                    .and_then([&] { return wire::tokenize_one(data, entry); })
                    .and_then([&] {
                      head->rdata = entry.tokens;
                      return records_.read_generated(owner, *head, line);
                    });
    generated_bytes_ += owner.size() + data.size() + draft_.records().bytes().size() - size_before;
    if (!made) {
      return made;
    }
    if (generated_bytes_ / max_bytes_per_generated_record > options_.max_generated_records) {
      return wire::failure("$GENERATE may make {} bytes in all",
                           max_bytes_per_generated_record * options_.max_generated_records);
    }
    // The later records could only repeat the first one's warnings.
    if (value == range->start) {
      flush_warnings(line);
    }
    records_.take_warnings();
  }
  return {};
}

void FileParser::flush_warnings(size_t line) {
  for (std::string& warning : records_.take_warnings()) {
    draft_.warn_at_line(line, std::move(warning));
  }
}

void FileParser::report_progress(size_t bytes_read) {
  const size_t intervals_before = progress_.bytes_read / progress_interval;
  progress_.bytes_read += bytes_read;
  progress_.records = draft_.records().size();
  if (options_.on_progress && progress_.bytes_read / progress_interval != intervals_before) {
    options_.on_progress(progress_);
  }
}

}  // namespace trihop::zonefile
