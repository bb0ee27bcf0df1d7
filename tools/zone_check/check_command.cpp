#include "tools/zone_check/check_command.h"

#include <nlohmann/json.hpp>

#include "wire/text/record_text.h"
#include "wire/text/unicode_name.h"
#include "zonefile/reader.h"
#include "zonefile/writer.h"

namespace trihop::tools {
namespace {

void put(std::FILE* stream, std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream);
}

nlohmann::json diagnostics_json(const zonefile::Diagnostics& diagnostics) {
  auto list = nlohmann::json::array();
  for (const zonefile::Diagnostic& diagnostic : diagnostics.kept()) {
    list.push_back({{"file", diagnostic.file}, {"line", diagnostic.line}, {"cause", diagnostic.cause}});
  }
  return list;
}

nlohmann::json records_json(const wire::RecordList& records) {
  auto list = nlohmann::json::array();
  for (const wire::RecordView record : records) {
    list.push_back({{"name", record.owner.to_text()},
                    {"ttl", record.ttl},
                    {"type", to_text(record.type)},
                    {"data", wire::rdata_text(record.type, record.rdata)}});
  }
  return list;
}

std::string report_json(const zonefile::Report& report, bool with_records) {
  nlohmann::json json = {{"ok", report.zone.has_value()},
                         {"fault_count", report.faults.count()},
                         {"faults", diagnostics_json(report.faults)},
                         {"warning_count", report.warnings.count()},
                         {"warnings", diagnostics_json(report.warnings)}};
  if (report.zone) {
    json["origin"] = report.zone->origin.to_text();
    json["serial"] = report.zone->soa().serial;
    json["record_count"] = report.zone->records.size();
    if (with_records) {
      json["records"] = records_json(report.zone->records);
    }
  }
  // A path need not be UTF-8.
  return json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::string summary(const zonefile::Zone& zone, size_t warnings) {
  return fmt::format("{} is valid: serial {}, {} records, {} warning{}\n", zone.origin, zone.soa().serial,
                     zone.records.size(), warnings, warnings == 1 ? "" : "s");
}

}  // namespace

int run_check(const CheckOptions& options, std::FILE* out, std::FILE* errors) {
  zonefile::ReadOptions read_options;
  if (!options.origin.empty()) {
    const auto origin = wire::parse_unicode_name(options.origin);
    if (!origin) {
      put(errors, fmt::format("--origin: {}\n", origin.error()));
      return 2;
    }
    read_options.origin = *origin;
  }
  const zonefile::Report report = zonefile::read_file(options.file == "-" ? "/dev/stdin" : options.file, read_options);

  put(errors, report.to_text());
  if (options.json) {
    put(out, report_json(report, options.print));
  } else if (report.zone && options.print) {
    zonefile::write_zone(*report.zone, [out](std::string_view text) { put(out, text); });
  } else if (report.zone) {
    put(out, summary(*report.zone, report.warnings.count()));
  }
  if (std::fflush(out) != 0 || std::ferror(out) != 0) {
    put(errors, "cannot write the output; is the disk full?\n");
    return 1;
  }
  return report.zone ? 0 : 1;
}

}  // namespace trihop::tools
