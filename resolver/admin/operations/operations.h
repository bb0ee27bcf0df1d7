#pragma once

#include <functional>

#include "resolver/admin/request.h"

namespace trihop::resolver {
class Listeners;
class Node;
}  // namespace trihop::resolver

namespace trihop::resolver::admin {

/// What operations act on.
struct Services {
  Node& node;
  Listeners& listeners;

  /// Ends the process, once the calls in progress have had their replies.
  std::function<void()> stop;
};

/// Performs the operation that the request names. Operations know nothing of the transport that brought it.
Reply perform(Services& services, Request& request);

/// The result of `status` until there is a node to ask.
Json status_while_starting();

// To add an operation, declare it here and give it a row in the table in operations.cpp. Each comment lists arguments.

/// zones (names, one for each attachment of RecordList bytes), dry_run, discard_updates.
Reply import_zones(Services& services, Request& request);
/// zone (its master file, which may not use $INCLUDE, is the attachment), dry_run, discard_updates.
Reply import_text(Services& services, Request& request);
/// zone, version.
Reply roll_back_zone(Services& services, Request& request);

/// zone, version, json. The records are the output.
Reply export_zone(Services& services, Request& request);

/// search, only (a zone), limit (none if absent), cursor.
Reply list_zones(Services& services, Request& request);
/// zone.
Reply show_zone_version(Services& services, Request& request);
/// zone, from, to, limit.
Reply diff_zone(Services& services, Request& request);
/// zone.
Reply show_zone_history(Services& services, Request& request);
/// zone.
Reply delete_zone(Services& services, Request& request);

/// zone.
Reply show_zone(Services& services, Request& request);
/// zone, give and take (rules, as in a backup), keep_grants, unsign_notify.
Reply set_zone_access(Services& services, Request& request);
/// zone, primaries (addresses, key), discard_updates.
Reply make_zone_secondary(Services& services, Request& request);
/// zone.
Reply promote_zone(Services& services, Request& request);

/// zone, search, name, type, version, limit, cursor.
Reply list_records(Services& services, Request& request);
/// zone, remove and add (records, as the next two take them), expected_version.
Reply edit_records(Services& services, Request& request);
/// zone, name, type, data, ttl, replace.
Reply add_record(Services& services, Request& request);
/// zone, name, type, data.
Reply delete_record(Services& services, Request& request);

/// name, replace.
Reply add_key(Services& services, Request& request);
/// file (the text of a key file), replace.
Reply import_keys(Services& services, Request& request);
Reply list_keys(Services& services, Request& request);
/// name.
Reply show_key(Services& services, Request& request);
/// name.
Reply delete_key(Services& services, Request& request);

/// name, read_only, zone, replace.
Reply add_token(Services& services, Request& request);
Reply list_tokens(Services& services, Request& request);
/// name.
Reply delete_token(Services& services, Request& request);

Reply show_status(Services& services, Request& request);
Reply list_nodes(Services& services, Request& request);
/// name.
Reply trace_name(Services& services, Request& request);

/// name (the root for everything).
Reply flush_cache(Services& services, Request& request);
Reply show_cache_stats(Services& services, Request& request);

Reply leave_cluster(Services& services, Request& request);
/// node (an address, or the start of an id).
Reply remove_member(Services& services, Request& request);
Reply recover_cluster(Services& services, Request& request);
Reply rejoin_cluster(Services& services, Request& request);

/// weight, node (this one if absent), fade_seconds, dry_run.
Reply change_weight(Services& services, Request& request);
/// weight.
Reply forecast_new_node(Services& services, Request& request);

/// The archive is the output.
Reply back_up(Services& services, Request& request);
/// As import_zones, and access (from the archive).
Reply restore_backup(Services& services, Request& request);

}  // namespace trihop::resolver::admin
