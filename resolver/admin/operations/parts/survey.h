#pragma once

#include "resolver/admin/declaration/operation.h"
#include "resolver/node/status.h"

namespace trihop::resolver::admin {

/// Asks every member. For a token of one zone it leaves out what concerns other zones, or files.
dht::Task<ClusterStatus> survey_for(Node& node, const Request& request);

Json member_json(const MemberStatus& member);
Schema member_schema();

/// Adds the members that `status` and `nodes` have in common to a result, or to its schema.
void add_cluster_facts(Json& result, const ClusterStatus& status);
void add_cluster_facts(Schema& result);

}  // namespace trihop::resolver::admin
