#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "resolver/node/sim/simulated_cluster.h"
#include "wire/text/record_text.h"

namespace trihop::resolver {

using namespace std::chrono_literals;
using testing::HasSubstr;

/// A simulated cluster with its caches off, so that they hide no loss, and one zone, whose h0, h1... have a text each.
class ClusterTest : public testing::Test {
 protected:
  ClusterTest() {
    cluster_.options().cache_bytes = 0;
    cluster_.options().cluster.node.repair_after = 2s;
  }

  /// Only h0 and the serial depend on the edition.
  wire::RecordList zone(uint32_t edition, size_t names) const {
    wire::RecordList records;
    records.append(wire::parse_record(fmt::format("@ SOA ns.invalid. admin {} 1 1 1 1", edition), apex_).value());
    records.append(wire::parse_record("@ NS ns.invalid.", apex_).value());
    for (size_t i = 0; i < names; ++i) {
      const std::string text = fmt::format("h{} TXT {} {:x<250}", i, i == 0 ? edition : 0, "");
      records.append(wire::parse_record(text, apex_).value());
    }
    return records;
  }

  dht::Task<ImportOutcome> start_import(size_t node, uint32_t edition, ImportOptions options = {}) {
    std::vector<ZoneImport> zones;
    zones.push_back({apex_, zone(edition, names_)});
    return cluster_.node(node).importer().import(std::move(zones), std::move(options));
  }

  dht::Result<ImportResult> import(size_t node, uint32_t edition, ImportOptions options = {}) {
    return without_blame(cluster_.finish(start_import(node, edition, std::move(options))));
  }

  wire::Name host_name(size_t index) const { return wire::child_name(fmt::format("h{}", index), apex_).value(); }

  wire::Message ask(size_t node, size_t index) {
    return cluster_.finish(ask_node(cluster_.node(node), host_name(index), wire::RrType::txt)).value();
  }

  /// The edition that the node serves, or -1.
  int edition_at(size_t node) {
    const wire::Message response = ask(node, 0);
    return response.answers.empty()
               ? -1
               : std::stoi(wire::rdata_text(wire::RrType::txt, response.answers[0].rdata).substr(1));
  }

  /// How many of a sample of the names the node cannot answer.
  size_t failures_at(size_t node) {
    size_t failures = 0;
    for (size_t index = 0; index < names_; index += 7) {
      failures += ask(node, index).answers.size() == 1 ? 0 : 1;
    }
    return failures;
  }

  ClusterStatus status(size_t node) { return cluster_.finish(cluster_.node(node).status().survey()); }

  static size_t index_of(const dht::Peer& peer) { return dht::sim::Fabric::machine_at(peer.address); }

  /// The nodes that hold h0's bucket, and one that does not.
  std::pair<std::vector<size_t>, size_t> holders_and_outsider() {
    std::vector<size_t> holders;
    const Trace trace = cluster_.finish(cluster_.hosts_up().front()->node().trace(host_name(0))).value();
    holders.reserve(trace.location.holders.size());
    for (const dht::Peer& holder : trace.location.holders) {
      holders.push_back(index_of(holder));
    }
    size_t outsider = 0;
    while (std::count(holders.begin(), holders.end(), outsider) != 0) {
      ++outsider;
    }
    return {holders, outsider};
  }

  size_t blocks_stored() {
    size_t blocks = 0;
    for (const SimulatedHost* host : cluster_.hosts_up()) {
      blocks += host->machine.disk.block_count();
    }
    return blocks;
  }

  /// Cuts the first `size` nodes off from the rest.
  void partition(dht::sim::MachineIndex size) {
    for (dht::sim::MachineIndex inside = 0; inside < size; ++inside) {
      for (dht::sim::MachineIndex outside = size; outside < cluster_.size(); ++outside) {
        cluster_.fabric().cut(inside, outside);
        cluster_.fabric().cut(outside, inside);
      }
    }
  }

  /// Cuts the node off from all others.
  void isolate(dht::sim::MachineIndex node) {
    for (dht::sim::MachineIndex other = 0; other < cluster_.size(); ++other) {
      cluster_.fabric().cut(node, other);
      cluster_.fabric().cut(other, node);
    }
  }

  dht::Ledger& ledger(size_t node) { return cluster_.node(node).cluster().consensus().ledger; }
  const dht::Charter& charter(size_t node) { return ledger(node).charter(); }
  dht::NodeId id_of(size_t node) { return cluster_.node(node).cluster().messenger().self().id; }
  dht::Address address_of(size_t node) { return cluster_.host(node).machine.port.address(); }
  dht::sim::SimDisk& disk(size_t node) { return cluster_.host(node).machine.disk; }

  /// Starts the nodes, and waits until they answer.
  void start(std::initializer_list<size_t> nodes) {
    for (const size_t node : nodes) {
      cluster_.host(node).start();
    }
    const auto is_up = [this](size_t node) { return cluster_.host(node).is_up(); };
    ASSERT_TRUE(cluster_.simulator().run_until([&] { return std::ranges::all_of(nodes, is_up); }, 1min, 1ms));
  }

  void crash(std::initializer_list<size_t> nodes) {
    for (const size_t node : nodes) {
      cluster_.host(node).crash();
    }
  }

  /// Each as "KIND SUBJECT".
  std::vector<std::string> problems_at(size_t node) {
    std::vector<std::string> problems;
    for (const dht::Problem& problem : status(node).problems) {
      problems.push_back(problem.kind + " " + problem.subject);
    }
    return problems;
  }

  std::string problem(std::string_view kind, size_t node) {
    return fmt::format("{} {}", kind, to_string(address_of(node)));
  }

  void start_with(size_t nodes) {
    ASSERT_TRUE(cluster_.grow_to(nodes));
    ASSERT_TRUE(import(0, 1));
    ASSERT_TRUE(cluster_.settle());
  }

  void run_for(dht::Duration span) { cluster_.simulator().run_for(span); }

  const wire::Name apex_ = wire::Name::from_text("example.test").value();
  size_t names_ = 600;
  SimulatedCluster cluster_{1};
};

}  // namespace trihop::resolver
