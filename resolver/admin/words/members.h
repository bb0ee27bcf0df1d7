#pragma once

// The members of a result, as words. A result may come from a node of another release, so any may be absent.

#include "resolver/admin/request.h"

namespace trihop::resolver::admin {

/// A member of an object: a string as it is, anything else as JSON, and nothing if it is absent or null.
std::string text_at(const Json& object, const char* key);

/// Zero if it is absent.
std::uint64_t number_at(const Json& object, const char* key);

/// An array of strings or addresses, joined by commas.
std::string list_at(const Json& object, const char* key);

/// A node's --cluster address, which is null for a lone node.
std::string address_text(const Json& address);

}  // namespace trihop::resolver::admin
