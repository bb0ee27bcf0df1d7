#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trihop::tools::cli {

/// ". Did you mean 'x'?" for the known word that is closest to a wrong one, or nothing if none is close.
std::string suggestion(std::string_view wrong, const std::vector<std::string>& known);

}  // namespace trihop::tools::cli
