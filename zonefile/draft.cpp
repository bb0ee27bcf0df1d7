#include "zonefile/draft.h"

#include <algorithm>

namespace trihop::zonefile {

Diagnostic Draft::locate(size_t record, std::string cause) const {
  const auto after = std::ranges::upper_bound(files_, record, {}, &FileSpan::first_record);
  return {std::prev(after)->name, record < lines_.size() ? lines_[record] : 0, std::move(cause)};
}

Report Draft::finish(wire::Name origin) && {
  report_.faults.sort();
  report_.warnings.sort();
  if (!has_faults()) {
    report_.zone = Zone{std::move(origin), std::move(records_)};
  }
  return std::move(report_);
}

}  // namespace trihop::zonefile
