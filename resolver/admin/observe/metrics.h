#pragma once

// The metrics, by where their figures come from. docs/monitoring.md lists them. Every series is there from the start,
// so that a rate sees its first rise, and no label holds anything that a client chose.

#include "resolver/admin/observe/exposition.h"
#include "resolver/transport/query_counts.h"

namespace trihop::resolver {
class Node;
struct ClusterStatus;
}  // namespace trihop::resolver

namespace trihop::resolver::observe {

void write_query_metrics(Exposition& out, const QueryCounts& counts);

/// Caches, lookups, storage and the cluster, as this node sees them.
void write_node_metrics(Exposition& out, Node& node);

/// What is the same at every node. A kind of problem that this release does not know has a series only while it lasts.
void write_cluster_metrics(Exposition& out, const ClusterStatus& status);

/// Under the names that Prometheus's own client libraries use. `started_at` is in seconds since 1970.
void write_process_metrics(Exposition& out, int64_t started_at);

}  // namespace trihop::resolver::observe
