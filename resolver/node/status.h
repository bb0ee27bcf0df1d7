#pragma once

#include "dht/cluster/cluster.h"
#include "dht/level.h"
#include "resolver/catalog/catalog.h"
#include "resolver/node/problem_sources.h"

namespace trihop::resolver {

/// A member that has been silent for less may only be busy, or restarting.
constexpr dht::Duration member_down_after = std::chrono::seconds(3);

/// What a node says of itself. Level 1 must read it, so new fields go in NodeAccount.
struct NodeReport {
  dht::Position position = 0;

  /// It knows of nothing of its own that is due or under way.
  bool settled = false;

  /// It has its place in the overlay, and every block that goes with it.
  bool has_whole_share = false;

  uint64_t blocks = 0;
  uint64_t bytes = 0;

  /// Zero for no limit.
  uint64_t capacity = 0;

  uint64_t repair_backlog = 0;

  /// The zones whose current version has a block of which it can find no copy.
  std::vector<wire::Name> damaged;

  std::optional<std::string> disk_error;
  std::vector<dht::RegionSketch> regions;

  static auto fields(auto& self) {
    return std::tie(self.position, self.settled, self.has_whole_share, self.blocks, self.bytes, self.capacity,
                    self.repair_backlog, self.damaged, self.disk_error, self.regions);
  }
};

/// What a node says of itself besides, unless it is of the first release.
struct NodeAccount {
  std::string release;

  /// The highest that its program has.
  dht::Level level = 0;

  std::vector<dht::Problem> problems;

  /// The members that have not answered it for member_down_after. Nodes notice at different times, so all go by the
  /// first that does.
  std::vector<dht::NodeId> silent;

  bool is_out_of_room = false;

  static auto numbered(auto& self) {
    return std::tuple(dht::ignorable<1>(self.release), dht::ignorable<2>(self.level), dht::ignorable<3>(self.problems),
                      dht::ignorable<4>(self.silent), dht::ignorable<5>(self.is_out_of_room));
  }
};

struct MemberStatus {
  dht::Peer peer;
  double weight = 1;
  bool is_self = false;
  bool is_keeper = false;
  bool is_leaving = false;

  /// Nothing if it did not answer.
  std::optional<NodeReport> report;

  /// Blank if there is no report.
  NodeAccount account;

  dht::Duration silent_for{};
  std::optional<dht::Duration> round_trip;
};

struct ClusterStatus {
  dht::OverlaySettings overlay;
  dht::Level level = dht::first_level;
  NodeReport own;

  /// The whole roster and this node, by address.
  std::vector<MemberStatus> members;

  size_t live_members = 0;
  size_t zones = 0;

  /// No live member knows of a move, repair or keeper change that is due or under way, and all have the same catalog.
  bool settled = false;

  /// Most keepers are up, with working disks.
  bool has_majority = false;

  /// Besides, enough nodes have room for a small write.
  bool writable = false;

  std::vector<wire::Name> damaged;

  /// All that needs a person, in order, with each kind and subject once.
  std::vector<dht::Problem> problems;
};

/// Answers for this node, and asks all members when someone wants to know. Nothing is gathered in the background.
class StatusService {
 public:
  StatusService(dht::Cluster& cluster, const Catalog& catalog, std::string release);

  /// Where any part of the node registers the trouble that it knows of.
  ProblemSources& problems() { return problems_; }

  NodeReport own_report() const;

  /// Takes up to a second if a member has just fallen silent.
  dht::Task<ClusterStatus> survey();

  /// Whether every live block is known to be with its holders.
  dht::Task<bool> is_sound();

 private:
  struct AskReport;
  struct AskAccount;

  NodeAccount own_account() const;
  dht::Task<dht::Result<NodeReport>> on_ask(dht::Peer from, AskReport ask);
  dht::Task<> ask(MemberStatus& member);
  void conclude(ClusterStatus& status) const;

  dht::Cluster& cluster_;
  const Catalog& catalog_;
  std::string release_;
  ProblemSources problems_;
  ProblemSource cluster_problems_;
  dht::Service service_;
};

}  // namespace trihop::resolver
