#include "tools/cli/commands.h"
#include "tools/zone_check/check_command.h"

namespace trihop::tools::cli {

Exit check_command(CommandLine& line) {
  CheckOptions options;
  line.explain("Faults read FILE:LINE: cause. No node is needed.");
  line.example("example.com.zone");
  line.example("--origin example.com --print db.example");
  line.positional("FILE", options.file, "A master file, or - for standard input.");
  line.option("--origin", "NAME", options.origin, "The zone's name. Default: the SOA's owner, or the file's name.");
  line.flag("--print", options.print, "Print the records, a full one a line.");
  line.flag("--json", options.json, "Print JSON.");
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return run_check(options);
}

}  // namespace trihop::tools::cli
