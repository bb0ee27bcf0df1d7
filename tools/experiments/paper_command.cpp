#include "tools/experiments/paper_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "tools/experiments/experiment.h"
#include "tools/experiments/huge_heap.h"

namespace trihop::tools::experiments {
namespace {

void list_experiments(std::FILE* out) {
  for (const Experiment& experiment : all_experiments()) {
    fmt::print(out, "{:24}{}\n", experiment.name, experiment.summary);
  }
}

/// Does nothing if there is no path.
dht::Result<> write_output(const std::string& path, const std::string& content, std::ios::openmode mode) {
  if (!path.empty() && !(std::ofstream(path, mode) << content << std::flush)) {
    return dht::failure("cannot write {}: {}", path, std::strerror(errno));
  }
  return {};
}

dht::Result<> run_and_report(const Experiment& experiment, const PaperOptions& options, std::FILE* out,
                             std::FILE* errors) {
  // A wrong path should show before minutes of work, not after.
  for (const std::string& path : {options.csv_file, options.svg_file}) {
    if (dht::Result<> writable = write_output(path, "", std::ios::app); !writable) {
      return writable;
    }
  }
  Progress progress(errors);
  if (!options.small) {
    put_heap_on_huge_pages();
  }
  const dht::Result<Report> report = experiment.run({progress, options.seed, options.small});
  if (!report) {
    return tl::unexpected(report.error());
  }
  fmt::print(out, "{}\n{}", experiment.summary, to_text(*report));
  if (options.small) {
    fmt::print(out, "\nThis was the small version; the published figures are for the full one.\n");
  }
  return write_output(options.csv_file, to_csv(*report), std::ios::trunc).and_then([&] {
    return write_output(options.svg_file, to_svg(*report), std::ios::trunc);
  });
}

}  // namespace

int run_paper(const PaperOptions& options, std::FILE* out, std::FILE* errors) {
  if (options.name.empty()) {
    list_experiments(out);
    return 0;
  }
  const std::span<const Experiment> known = all_experiments();
  const auto experiment =
      std::find_if(known.begin(), known.end(), [&](const Experiment& each) { return each.name == options.name; });
  if (experiment == known.end()) {
    fmt::print(errors, "trihop: there is no experiment '{}'; choose one of these:\n", options.name);
    list_experiments(errors);
    return 2;
  }
  if (const dht::Result<> done = run_and_report(*experiment, options, out, errors); !done) {
    fmt::print(errors, "trihop: {}\n", done.error());
    return 1;
  }
  return 0;
}

}  // namespace trihop::tools::experiments
