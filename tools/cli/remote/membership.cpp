#include "tools/cli/remote/remote_node.h"

namespace trihop::tools::cli {

Exit leave_command(CommandLine& line) {
  line.explain("The node answers queries until its data is safe elsewhere. Its folder can then be deleted.");
  line.example("--data /var/lib/trihop");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("leave", {}), [](const Json& result) {
    return fmt::format("Node {} has left the cluster, and stops.\n", text_at(result, "left"));
  });
}

Exit remove_command(CommandLine& line) {
  std::string member;
  line.explain("Run it at any other node. For a node that still runs, use `trihop leave` there instead.");
  line.example("192.0.2.3:5400");
  line.positional("NODE", member, "Its address or its id, as `trihop status` shows them.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("remove", {{"node", member}}), [](const Json& result) {
    return fmt::format("Node {} is removed.\n", text_at(result, "removed"));
  });
}

Exit recover_command(CommandLine& line) {
  line.explain(
      "Run it at one survivor, with all the others up. Every node that does not answer is left out, and a write that\n"
      "only those nodes knew of is lost. If most keepers return after all with such a write, their history wins, and\n"
      "what was written here since is set aside in a file. Do not use it for a partition, which heals by itself.");
  line.example("--data /var/lib/trihop");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("recover", {}), [](const Json& result) {
    std::string text = "Writes work again. These nodes are left out, and join anew if they return:\n";
    const Json& addresses = result.at("removed");
    // A node of the first release gives no ids.
    const Json ids = result.value("removed_ids", Json::array());
    for (std::size_t i = 0; i < addresses.size(); ++i) {
      text += fmt::format("  {}{}\n", addresses.at(i).get<std::string>(),
                          i < ids.size() ? fmt::format(" (id {})", ids.at(i).get<std::string>()) : "");
    }
    return text + "Run `trihop status` once it has settled: it names any zone that has lost blocks with them.\n";
  });
}

Exit rejoin_command(CommandLine& line) {
  bool is_forced = false;
  line.explain(
      "Run it on the node that `trihop status` names. A node that was removed may be a keeper again. One that has\n"
      "another history sets its own writes aside in a file, and follows the cluster.");
  line.example("--data /var/lib/trihop");
  line.flag("--force", is_forced, "Follow the other history even if it lacks most of its keepers.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call("rejoin", {{"force", is_forced}}), [](const Json& result) -> std::string {
    return result.value("restarting", false) ? "The node starts again with the cluster's history. `trihop status` "
                                               "names any writes that it set aside.\n"
                                             : "The node may be a keeper again.\n";
  });
}

}  // namespace trihop::tools::cli
