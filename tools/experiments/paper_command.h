#pragma once

#include <cstdint>
#include <cstdio>
#include <string>

namespace trihop::tools::experiments {

struct PaperOptions {
  /// Empty to list the experiments.
  std::string name;

  bool small = false;
  std::uint64_t seed = 1;

  /// Where to write the numbers and the plots, if anywhere.
  std::string csv_file;
  std::string svg_file;
};

/// `trihop sim paper`. Returns the exit status.
int run_paper(const PaperOptions& options, std::FILE* out = stdout, std::FILE* errors = stderr);

}  // namespace trihop::tools::experiments
