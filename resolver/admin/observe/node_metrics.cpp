#include "resolver/admin/observe/metrics.h"
#include "resolver/node/node.h"

namespace trihop::resolver::observe {
namespace {

void write_cache_sizes(Exposition& out, const BlockCache::Usage& blocks, const AnswerCache::Usage& answers) {
  const auto write_both = [&out](uint64_t of_blocks, uint64_t of_answers) {
    out.sample(of_blocks, {{"cache", "blocks"}}).sample(of_answers, {{"cache", "answers"}});
  };
  out.gauge("trihop_cache_bytes", "Memory that each cache uses.");
  write_both(blocks.bytes, answers.bytes);
  out.gauge("trihop_cache_entries", "Blocks, and outside answers, in memory.");
  write_both(blocks.blocks, answers.answers);
  out.counter("trihop_cache_evictions_total", "Entries dropped to stay within --cache-mb.");
  write_both(blocks.evictions, answers.evictions);
}

void write_lookups(Exposition& out, const dht::HotSpots& hot_spots) {
  const dht::HotSpotCounters& counters = hot_spots.counters();
  std::vector<Exposition::Bucket> buckets;
  for (size_t hops = 0; hops + 1 < counters.found_by_hops.size(); ++hops) {
    buckets.push_back({static_cast<double>(hops), counters.found_by_hops[hops]});
  }
  out.histogram("trihop_lookup_hops", "Hops that this node's lookups took to find a block or an answer.", buckets,
                counters.found_by_hops.back(), static_cast<double>(counters.hops));
  out.counter("trihop_peer_lookups_total", "Lookups that other nodes sent here.").sample(counters.requests);
  out.gauge("trihop_hot_copies", "Copies of popular items that other nodes have pushed here.")
      .sample(hot_spots.pushed_copies());
  out.counter("trihop_hot_copies_given_total", "Copies of popular items that this node gave to others.")
      .sample(counters.copies_given);
  out.counter("trihop_hot_copy_hits_total", "Other nodes' lookups that a pushed copy answered.")
      .sample(counters.answered_from_pushed);
}

void write_forwarding(Exposition& out, const Caching& caching) {
  const ForwardCounters forwarded = caching.forward_counters();
  out.counter("trihop_upstream_queries_total", "Queries sent to --forward servers.").sample(forwarded.queries_sent);
  out.counter("trihop_upstream_failovers_total", "Questions that a server other than the first choice answered.")
      .sample(forwarded.failovers);
  out.counter("trihop_upstream_failures_total", "Questions to which no upstream responded.").sample(forwarded.failures);
  out.counter("trihop_stale_answers_total", "Outside answers served past their TTL.")
      .sample(caching.answer_counters().stale_answers);
  out.counter("trihop_forwarding_loops_total", "Times that an upstream was found to forward back to this cluster.")
      .sample(caching.loops_found());
}

void write_storage(Exposition& out, const NodeReport& report, const dht::Storage& storage) {
  out.gauge("trihop_stored_blocks", "Blocks on this node's disk.").sample(report.blocks);
  out.gauge("trihop_stored_bytes", "The size of the blocks on this node's disk.").sample(report.bytes);
  out.gauge("trihop_capacity_bytes", "The --capacity of this node, or 0 for no limit.").sample(report.capacity);
  out.gauge("trihop_disk_failing", "1 while the disk refuses writes.").sample(report.disk_error.has_value());
  out.gauge("trihop_repair_backlog_blocks", "Blocks that repair has yet to deal with.").sample(report.repair_backlog);
  out.counter("trihop_corrupt_blocks_total", "Stored blocks that did not match their digest.")
      .sample(storage.store.corrupt_found());
  out.counter("trihop_block_fetch_failures_total", "Times that no copy of a block could be reached.")
      .sample(storage.fetcher.counters().failures);
}

void write_zones(Exposition& out, const NodeReport& report, Node& node) {
  out.gauge("trihop_zones", "Zones in the catalog.").sample(node.catalog().zones().size());
  out.gauge("trihop_damaged_zones", "Zones with a block of which this node can find no copy.")
      .sample(report.damaged.size());
  out.gauge("trihop_catalog_position", "The number of the latest decision that this node has applied.")
      .sample(report.position);
  out.gauge("trihop_catalog_lag_decisions", "Decisions that this node knows that it lacks.")
      .sample(node.cluster().consensus().follower.lag());
}

void write_members(Exposition& out, dht::Cluster& cluster) {
  const dht::Roster& roster = cluster.consensus().roster;
  const auto write_states = [&out, &health = cluster.messenger().health()](const std::vector<dht::Peer>& peers) {
    const auto down = std::count_if(peers.begin(), peers.end(), [&](auto& peer) { return health.is_suspect(peer.id); });
    out.sample(std::ssize(peers) - down, {{"state", "up"}}).sample(down, {{"state", "down"}});
  };
  std::vector<dht::Peer> members = roster.others();
  members.push_back(roster.self());
  out.gauge("trihop_nodes", "Members of the cluster, by whether they answered this node's latest call.");
  write_states(members);
  out.gauge("trihop_keepers", "The members that decide writes, likewise. Most must be up.");
  write_states(roster.keepers());

  const dht::Traffic& traffic = cluster.messenger().traffic();
  out.counter("trihop_peer_messages_total", "Messages between this node and others.")
      .sample(traffic.frames_sent, {{"direction", "sent"}})
      .sample(traffic.frames_received, {{"direction", "received"}});
  out.counter("trihop_peer_sent_bytes_total", "The size of the messages sent to other nodes.")
      .sample(traffic.bytes_sent);
}

}  // namespace

void write_node_metrics(Exposition& out, Node& node) {
  const NodeReport report = node.status().own_report();
  write_cache_sizes(out, node.serving().blocks.usage(), node.caching().usage());
  write_lookups(out, node.caching().hot_spots());
  write_forwarding(out, node.caching());
  write_storage(out, report, node.cluster().storage());
  write_zones(out, report, node);
  write_members(out, node.cluster());
}

}  // namespace trihop::resolver::observe
