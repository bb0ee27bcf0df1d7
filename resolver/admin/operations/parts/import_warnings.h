#pragma once

#include <string>
#include <vector>

namespace trihop::resolver {
struct ImportReport;
}

namespace trihop::resolver::admin {

/// What is legal about an import, but probably not what the operator wants: a sentence for each.
std::vector<std::string> warnings_about(const ImportReport& report);

}  // namespace trihop::resolver::admin
