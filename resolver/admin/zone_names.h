#pragma once

#include "wire/text/unicode_name.h"

namespace trihop::resolver::admin {

/// Reads a name as a master file of the zone would, except that a full name needs no final dot.
inline wire::Result<wire::Name> parse_name_in(wire::NameView zone, std::string_view text) {
  wire::Result<wire::Name> full = wire::parse_unicode_name(text);
  return full && full->is_subdomain_of(zone) ? full : wire::parse_unicode_name(text, zone);
}

}  // namespace trihop::resolver::admin
