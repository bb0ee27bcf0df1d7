#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "wire/text/tokenizer.h"

/// Mistakes that show only in how an entry was typed, pasted or saved.
namespace trihop::zonefile {

/// For a record that may well parse, but hardly means what its author meant.
void warn_of_slips(const wire::Entry& entry, std::vector<std::string>& warnings);

/// The likelier cause of an entry's fault, if one stands out; otherwise empty.
std::string_view likely_slip(const wire::Entry& entry);

}  // namespace trihop::zonefile
