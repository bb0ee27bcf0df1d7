#pragma once

// A backup is text, so that it can be searched, and so that any DNS server can be fed from it:
//
//   ; trihop backup 1
//   ; access {"keys":[...],"tokens":[...],"zones":[...]}
//   ; zone example.com.
//   example.com. 3600 IN SOA ...
//   ; end

#include <string>
#include <string_view>
#include <vector>

#include "wire/name.h"

namespace trihop::resolver::admin {

/// A backup is read into memory. This is room for some 200 million records.
constexpr std::size_t max_archive_size = std::size_t{16} << 30;

/// `access` is one line of JSON.
std::string archive_opening(std::string_view access);
std::string archive_zone_heading(wire::NameView apex);
std::string archive_closing();

struct ArchivedZone {
  wire::Name apex;
  std::string_view master_file;
};

struct Archive {
  std::string_view access;
  std::vector<ArchivedZone> zones;
};

/// The result points into the text. A backup that was cut short is refused.
wire::Result<Archive> parse_archive(std::string_view text);

}  // namespace trihop::resolver::admin
