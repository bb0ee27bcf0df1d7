#include <algorithm>

#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {
namespace {

std::string describe_flush(const Json& flush) {
  return fmt::format("Dropped {} on {}.\n", count_of(number_at(flush, "answers"), "answer"),
                     count_of(number_at(flush, "nodes"), "node"));
}

std::string key_in_words(std::string key) {
  std::replace(key.begin(), key.end(), '_', ' ');
  return key;
}

std::string describe_cache_stats(const Json& stats) {
  Table table({"PART", "COUNTER", ">VALUE"});
  for (const auto& part : stats.items()) {
    std::string heading = key_in_words(part.key());
    for (const auto& counter : part.value().items()) {
      table.add({std::exchange(heading, ""), key_in_words(counter.key()),
                 with_commas(number_at(part.value(), counter.key().c_str()))});
    }
  }
  return table.to_text();
}

}  // namespace

Exit cache_flush_command(CommandLine& line) {
  wire::Name name;
  line.explain("With a name, it drops the answers for that name and all below it, and those whose aliases lead there.");
  line.example("example.org");
  line.positional("NAME", name, "A domain name. Default: every name.").required = false;
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  const dht::Result<Json> flush = node.call("cache.flush", {{"name", name.to_text()}});
  Exit printed = node.print(flush, describe_flush);
  if (flush && !list_at(*flush, "unreached").empty()) {
    return dht::failure(
        "no reply from {}. A node that is cut off may still serve old answers; flush again when it is back",
        list_at(*flush, "unreached"));
  }
  return printed;
}

Exit cache_stats_command(CommandLine& line) {
  line.explain("They count from the start of this node, and cover it alone.");
  line.example("--json");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("cache.stats", Json::object()), describe_cache_stats);
}

}  // namespace trihop::tools::cli
