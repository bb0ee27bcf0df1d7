#include "dht/io/tls/secret.h"

#include "tools/cli/commands.h"

namespace trihop::tools::cli {

Exit secret_command(CommandLine& line) {
  std::string file;
  line.explain("Give a copy to each node, as --secret-file. Whoever has the secret has full control of the cluster.");
  line.example("cluster.secret");
  line.positional("FILE", file, "The file to make, private to you. It must not exist.");
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return dht::write_secret_file(file);
}

}  // namespace trihop::tools::cli
