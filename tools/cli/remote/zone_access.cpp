#include "resolver/admin/operations/access_json.h"
#include "resolver/admin/zone_names.h"
#include "tools/cli/remote/zone_upload.h"

namespace trihop::tools::cli {
namespace {

std::string describe_remotes(const Json& remotes) {
  return list_at(remotes, "addresses") +
         (remotes.at("key").is_null() ? "" : ", signed with " + text_at(remotes, "key"));
}

std::string describe_following(const Json& zone) {
  const std::uint64_t seconds = number_at(zone, "unconfirmed_seconds");
  if (zone.at("expired") == true) {
    return "expired: no primary has confirmed it for too long";
  }
  return seconds == 0 ? "in step" : "no primary has confirmed it for " + count_of(seconds, "second");
}

std::string describe_access(const Json& zone) {
  Table table;
  table.add({"Zone", fmt::format("{} (serial {})", text_at(zone, "zone"), text_at(zone, "serial"))});
  if (!zone.at("primaries").at("addresses").empty()) {
    table.add({"Secondary of", describe_remotes(zone.at("primaries"))});
    table.add({"State", describe_following(zone)});
  }
  for (const Json& grant : zone.at("grants")) {
    table.add({"Updates", fmt::format("key {} for {} at {}", text_at(grant, "key"),
                                      grant.at("types").empty() ? "any type" : list_at(grant, "types"),
                                      grant.at("names").empty() ? "any name" : list_at(grant, "names"))});
  }
  if (zone.at("grants").empty()) {
    table.add({"Updates", "refused"});
  }
  for (const Json& key : zone.at("transfer_keys")) {
    table.add({"Transfers", "key " + key.get<std::string>()});
  }
  if (!zone.at("transfer_networks").empty()) {
    table.add({"Transfers", "from " + list_at(zone, "transfer_networks")});
  } else if (zone.at("transfer_keys").empty()) {
    table.add({"Transfers", "refused"});
  }
  table.add({"NOTIFY", zone.at("notify").at("addresses").empty() ? "none" : describe_remotes(zone.at("notify"))});
  return table.to_text();
}

void declare_servers(CommandLine& line, std::string name, std::vector<dht::Address>& servers, std::string help) {
  const auto add = [&servers](const std::string& text) {
    return parse_server(text).map([&servers](const dht::Address& server) { servers.push_back(server); });
  };
  line.custom(std::move(name), "ADDR[:PORT]", std::move(help), add).repeatable = true;
}

struct AccessFlags {
  void declare(CommandLine& line) {
    line.section("Updates");
    line.option("--update-key", "KEY", update_keys, "Let this key update the zone, in place of its earlier grants.");
    line.option("--name", "NAME", names, "Limit --update-key to this name. *.NAME is every name below NAME.");
    line.option("--type", "TYPE", types, "Limit --update-key to this record type.");
    line.flag("--also", keeps_grants, "Keep the key's earlier grants too.");
    line.option("--no-update-key", "KEY", revoked_keys, "Take away this key's grants.");
    line.section("Transfers");
    line.option("--transfer-key", "KEY", given.transfer_keys, "Let this key transfer the zone, from anywhere.");
    line.option("--transfer-from", "CIDR", given.transfer_networks, "Let this network transfer it, without a key.");
    line.option("--no-transfer-key", "KEY", taken.transfer_keys, "Take back a --transfer-key.");
    line.option("--no-transfer-from", "CIDR", taken.transfer_networks, "Take back a --transfer-from.");
    declare_servers(line, "--notify", given.notify.addresses, "Send NOTIFY to this secondary after each change.");
    line.option("--notify-key", "KEY", given.notify.key, "Sign NOTIFY with this key.");
    declare_servers(line, "--no-notify", taken.notify.addresses, "Take back a --notify.");
    line.flag("--no-notify-key", unsigns_notify, "Stop signing NOTIFY.");
    line.section("Options");
  }

  /// Turns the flags about updates into grants.
  dht::Result<> complete(const wire::Name& zone) {
    if (update_keys.empty() && (keeps_grants || !names.empty() || !types.empty())) {
      return dht::failure("--name, --type and --also go with --update-key");
    }
    resolver::UpdateGrant grant{.types = types};
    for (const std::string& text : names) {
      const wire::Result<wire::Name> name = resolver::admin::parse_name_in(zone, text);
      if (!name) {
        return dht::failure("--name: {}", name.error());
      }
      grant.names.push_back(*name);
    }
    for (const wire::Name& key : update_keys) {
      given.grants.emplace_back(grant).key = key;
    }
    for (const wire::Name& key : revoked_keys) {
      taken.grants.push_back({key});
    }
    if (given == resolver::ZoneAccess() && taken == resolver::ZoneAccess() && !unsigns_notify) {
      return dht::failure("there is nothing to set; `trihop zone show` prints a zone's rules");
    }
    return {};
  }

  resolver::ZoneAccess given;
  resolver::ZoneAccess taken;
  std::vector<wire::Name> update_keys;
  std::vector<wire::Name> revoked_keys;
  std::vector<std::string> names;
  std::vector<wire::RrType> types;
  bool keeps_grants = false;
  bool unsigns_notify = false;
};

/// A command that names a zone, and ends by printing its rules.
Exit call_with_zone(CommandLine& line, std::string_view operation) {
  wire::Name zone;
  line.example("example.com");
  line.positional("ZONE", zone, "The zone's name.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  return node.print(node.call(operation, {{"zone", zone.to_text()}}), describe_access);
}

}  // namespace

Exit zone_show_command(CommandLine& line) {
  return call_with_zone(line, "zone.show");
}

Exit zone_set_command(CommandLine& line) {
  wire::Name zone;
  AccessFlags flags;
  line.explain("Updates and transfers are refused until they are allowed. What is not named stays as it is.");
  line.example("example.com --update-key acme --name _acme-challenge --type TXT");
  line.example("example.com --transfer-key backup --notify 192.0.2.53");
  line.positional("ZONE", zone, "The zone's name.");
  flags.declare(line);
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (const dht::Result<> completed = flags.complete(zone); !completed) {
    return line.wrong_call(completed.error());
  }
  const Json arguments{{"zone", zone.to_text()},
                       {"give", resolver::admin::rules_to_json(zone, flags.given)},
                       {"take", resolver::admin::rules_to_json(zone, flags.taken)},
                       {"keep_grants", flags.keeps_grants},
                       {"unsign_notify", flags.unsigns_notify}};
  return node.print(node.call("zone.set", arguments), describe_access);
}

Exit zone_secondary_command(CommandLine& line) {
  wire::Name zone;
  resolver::Remotes primaries;
  bool discard_updates = false;
  line.explain(
      "It transfers the zone now, whatever its serial, and then follows the primary's SOA timers and NOTIFY. Any node\n"
      "may be the one that asks, so the primary must allow them all, or the key.");
  line.example("example.com --primary 192.0.2.1 --key transfer");
  line.positional("ZONE", zone, "The zone's name. It is made if need be.");
  declare_servers(line, "--primary", primaries.addresses, "A server that has the zone.");
  line.option("--key", "KEY", primaries.key, "Sign requests with this key, from `trihop key import`.");
  line.flag("--discard-updates", discard_updates, "Go ahead even if that takes back dynamic updates.");
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (primaries.addresses.empty()) {
    return line.wrong_call("--primary is required");
  }
  const Json arguments{{"zone", zone.to_text()},
                       {"primaries", resolver::admin::remotes_to_json(primaries)},
                       {"discard_updates", discard_updates}};
  return print_zone_changes(node, node.call("zone.secondary", arguments));
}

Exit zone_promote_command(CommandLine& line) {
  line.explain("The zone keeps its records, even if it had expired, and takes imports and updates from now on.");
  return call_with_zone(line, "zone.promote");
}

}  // namespace trihop::tools::cli
