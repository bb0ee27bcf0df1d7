#pragma once

#include <memory>

#include "resolver/node/caching.h"
#include "resolver/node/node_options.h"
#include "resolver/node/status.h"
#include "resolver/node/trace.h"
#include "resolver/query/pipeline/responder.h"
#include "resolver/write/commit/zone_commands.h"
#include "resolver/write/transfer/transfers.h"
#include "resolver/write/update/updater.h"

namespace trihop::resolver {

/// A whole trihop node but for its sockets: it puts the parts together, and hands them out. The daemon and the fault
/// simulation both run this. Destroy every task that uses it first.
class Node final : private KeyRing {
 public:
  /// Founds, joins or resumes a cluster. On success the node has caught up with its peers, and can answer, unless
  /// its cluster's restart_due() is ready.
  static dht::Task<dht::Result<std::unique_ptr<Node>>> open(dht::Environment environment, NodeOptions options,
                                                            dht::DiskContents contents);

  const dht::Environment& environment() const { return environment_; }
  dht::Cluster& cluster() { return *cluster_; }
  const Catalog& catalog() const { return *catalog_; }
  ServingState& serving() { return serving_; }
  Responder& responder() { return responder_; }
  Caching& caching() { return caching_; }
  Importer& importer() { return importer_; }
  ZoneCommands& commands() { return commands_; }
  Stewards& stewards() { return stewards_; }
  Updater& updater() { return updater_; }
  Secondaries& secondaries() { return transfers_.secondaries; }
  StatusService& status() { return status_; }

  dht::Task<dht::Result<Trace>> trace(wire::Name name);

 private:
  Node(const dht::Environment& environment, const NodeOptions& options, std::unique_ptr<Catalog> catalog,
       std::unique_ptr<dht::Cluster> cluster, FileMemory::Files zone_files);

  void follow_catalog();
  void serve_zone(const wire::Name& apex);
  std::optional<wire::TsigKey> find_key(wire::NameView name) const override;

  dht::Environment environment_;
  std::unique_ptr<Catalog> catalog_;
  std::unique_ptr<dht::Cluster> cluster_;
  ServingState serving_;
  Responder responder_;
  Caching caching_;
  StatusService status_;
  Publisher publisher_;
  FileMemory file_memory_;
  Importer importer_;
  ZoneCommands commands_;
  EditingParts editing_{environment_.clock, cluster_->consensus().ledger, *catalog_, serving_.blocks, publisher_};
  Stewards stewards_{*cluster_};
  Updater updater_{*cluster_, stewards_, editing_};
  Transfers transfers_;
  ProblemSource outside_problems_;
  ProblemSource set_aside_problems_;
};

}  // namespace trihop::resolver
