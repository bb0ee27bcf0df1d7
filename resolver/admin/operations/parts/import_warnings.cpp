#include "resolver/admin/operations/parts/import_warnings.h"

#include "resolver/write/commit/import.h"
#include "wire/soa.h"

namespace trihop::resolver::admin {

std::vector<std::string> warnings_about(const ImportReport& report) {
  std::vector<std::string> warnings;
  if (report.outcome != ImportReport::Outcome::changed) {
    return warnings;
  }
  constexpr std::string_view consequence = "Secondaries will miss the change until the serial is raised";
  const uint32_t old_serial = report.old_serial.value_or(0);
  if (report.serial == old_serial) {
    warnings.push_back(fmt::format("{} has changed records under the unchanged serial {}. {}", report.apex,
                                   report.serial, consequence));
  } else if (!wire::serial_is_newer(report.serial, old_serial)) {
    warnings.push_back(fmt::format("the serial of {} goes back from {} to {}. {}", report.apex, old_serial,
                                   report.serial, consequence));
  }
  if (const auto& undone = report.discarded_updates) {
    warnings.push_back(fmt::format("this discards the dynamic updates of {} ({} added and {} deleted records)",
                                   report.apex, undone->added, undone->removed));
  }
  return warnings;
}

}  // namespace trihop::resolver::admin
