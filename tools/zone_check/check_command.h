#pragma once

#include <cstdio>
#include <string>

namespace trihop::tools {

struct CheckOptions {
  std::string file;
  /// Empty if not given.
  std::string origin;
  bool print = false;
  bool json = false;
};

/// The body of `trihop check`. Returns the exit status.
int run_check(const CheckOptions& options, std::FILE* out = stdout, std::FILE* errors = stderr);

}  // namespace trihop::tools
