// A zone that is accepted must export to text that reads as the same zone.

#include <cassert>

#include "zonefile/reader.h"
#include "zonefile/writer.h"

namespace {

using namespace trihop;

std::string exported(const zonefile::Zone& zone) {
  std::string text;
  zonefile::write_zone(zone, [&text](std::string_view piece) { text += piece; });
  return text;
}

void exercise(std::string_view text) {
  const zonefile::Report report = zonefile::read_text(text, {.max_generated_records = 100});
  assert(report.zone.has_value() == report.faults.empty());
  if (report.zone) {
    const std::string first = exported(*report.zone);
    const zonefile::Report again = zonefile::read_text(first);
    assert(again.zone && exported(*again.zone) == first);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view text = wire::as_text({data, size});
  exercise(text);
  // Lets a single record reach the checks and the writer.
  exercise("z. 1 SOA n. a. 1 2 3 4 5\n NS n.\n" + std::string(text));
  return 0;
}
