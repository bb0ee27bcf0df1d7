#pragma once

#include <gmock/gmock.h>

#include "resolver/node/sim/simulated_cluster.h"
#include "wire/text/record_text.h"
#include "zonefile/reader.h"

namespace trihop::resolver {

using namespace std::chrono_literals;
using Lines = std::vector<std::string>;

/// A simulated cluster with the zone example.test and the key robot, driven in the words of master files.
class UpdatedCluster : public ::testing::Test {
 protected:
  static constexpr const char* small_zone =
      "@ SOA ns admin 1 100 20 1000 60\n@ NS ns\nns A 192.0.2.1\nwww A 192.0.2.2\nwww A 192.0.2.3\nalias CNAME www\n";
  static constexpr const char* soa_signature = "@ RRSIG SOA 13 2 60 20400101000000 20200101000000 1 @ AAAA\n";

  void start(size_t nodes, const std::string& zone = small_zone) {
    ASSERT_TRUE(cluster_.grow_to(nodes));
    ASSERT_TRUE(import(node(0), zone));
    allow(node(0), {.grants = {{key_.name}}, .transfer_keys = {key_.name}});
  }

  Node& node(size_t index) { return cluster_.node(index); }
  wire::Name name(std::string_view text) const { return wire::Name::from_text(text, apex_).value(); }
  void run_for(dht::Duration span) { cluster_.simulator().run_for(span); }

  dht::Result<ImportResult> import(Node& at, const std::string& text, ImportOptions options = {}) {
    std::vector<ZoneImport> zones;
    zones.push_back({apex_, zonefile::read_text("$TTL 60\n" + text, {.origin = apex_}).zone.value().records});
    return without_blame(cluster_.finish(at.importer().import(std::move(zones), std::move(options))));
  }

  void allow(Node& at, const ZoneAccess& access) {
    std::vector<CatalogEdit> edits{SetKey{{key_}}, SetAccess{apex_, access}};
    ASSERT_TRUE(cluster_.finish(at.commands().edit([&edits](const Catalog&) { return edits; })));
  }

  Update update_of(const Lines& changes, const Lines& prerequisites = {}) const {
    Update update{.apex = apex_, .key = key_.name};
    for (const std::string& line : prerequisites) {
      update.prerequisites.push_back(wire::parse_record(line, apex_, 0).value());
    }
    for (const std::string& line : changes) {
      update.changes.push_back(wire::parse_record(line, apex_, 0).value());
    }
    return update;
  }

  UpdateOutcome apply(Node& at, Update update) { return cluster_.finish(at.updater().apply(std::move(update))); }

  /// The response code.
  std::string update(Node& at, const Lines& changes, const Lines& prerequisites = {}) {
    return to_text(apply(at, update_of(changes, prerequisites)).rcode);
  }

  /// The data of the answers, or else the response code.
  std::string ask(Node& at, std::string_view owner, wire::RrType type = wire::RrType::a) {
    const wire::Message response = cluster_.finish(ask_node(at, name(owner), type)).value();
    std::string text;
    for (const wire::Record& record : response.answers) {
      text += (text.empty() ? "" : ", ") + wire::rdata_text(record.type, record.rdata);
    }
    return text.empty() ? to_text(response.header.rcode) : text;
  }

  const ZoneRoot& root(Node& at) const { return at.catalog().find(apex_)->current().root; }

  size_t steward() {
    const dht::Peer found = cluster_.finish(cluster_.hosts_up().front()->node().stewards().find(apex_));
    return dht::sim::Fabric::machine_at(found.address);
  }

  const wire::Name apex_ = wire::Name::from_text("example.test").value();
  const wire::TsigKey key_{wire::Name::from_text("robot").value(), wire::TsigAlgorithm::hmac_sha256,
                           wire::Bytes(32, 7)};
  SimulatedCluster cluster_{1};
};

}  // namespace trihop::resolver
