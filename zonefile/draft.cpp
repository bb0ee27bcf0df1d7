#include "zonefile/draft.h"

#include <algorithm>

#include "wire/huge_pages.h"

namespace trihop::zonefile {

void Draft::reserve_for_text(size_t size) {
  // Packed records seldom take twice the room of their text, or a line fewer than 16 bytes. Pages that stay untouched
  // cost nothing, but the kernel refuses a reservation that is absurd.
  size = std::min(size, size_t{1} << 30);
  records_.reserve_bytes(2 * size);
  wire::reserve_in_huge_pages(lines_, size / 16);
}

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
