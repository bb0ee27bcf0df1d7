#pragma once

#include "tests/resolver/write/transfer/fake_outside.h"
#include "tests/support/updated_cluster.h"

namespace trihop::resolver {

/// Three nodes without a zone, and outside them a lone primary that has it, with refresh 100, retry 20 and expire 1000.
class TwoClusters : public UpdatedCluster {
 protected:
  void SetUp() override {
    cluster_.options().outside = &outside_;
    ASSERT_TRUE(cluster_.grow_to(3));
    allow(node(0), {});
    primary_.emplace(cluster_.simulator(), cluster_.fabric(), NodeOptions()).start();
    ASSERT_TRUE(cluster_.simulator().run_until([this] { return primary_->is_up(); }, 1min));
    outside_.server = &primary();
    ASSERT_TRUE(import(primary(), small_zone));
    allow(primary(), {.grants = {{key_.name}}, .transfer_keys = {key_.name}});
  }

  void TearDown() override {
    for (size_t index = 0; index < cluster_.size(); ++index) {
      cluster_.host(index).crash();
    }
  }

  Node& primary() { return primary_->node(); }

  Contact contact(std::optional<wire::TsigKey> key) {
    return {cluster_.simulator(), cluster_.simulator().random(), outside_, FakeOutside::server_address, std::move(key)};
  }

  /// The small zone, and enough names for many blocks and messages.
  static std::string large_zone() { return fmt::format("{}$GENERATE 1-2000 h$ TXT {:x<200}\n", small_zone, ""); }

  FakeOutside outside_{cluster_.simulator()};
  std::optional<SimulatedHost> primary_;
};

}  // namespace trihop::resolver
