// A backup that is accepted can be written out again, and then reads the same.

#include <cassert>

#include "resolver/admin/archive.h"

using namespace trihop::resolver::admin;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto archive = parse_archive(trihop::wire::as_text({data, size}));
  if (!archive) {
    return 0;
  }
  std::string text = archive_opening(archive->access);
  for (const ArchivedZone& zone : archive->zones) {
    text += archive_zone_heading(zone.apex) + std::string(zone.master_file);
  }
  text += archive_closing();
  const auto again = parse_archive(text);
  assert(again && again->access == archive->access && again->zones.size() == archive->zones.size());
  return 0;
}
