#pragma once

#include <functional>
#include <map>

#include "dht/consensus/consensus.h"
#include "dht/forks/outline.h"
#include "dht/net/problem.h"

namespace trihop::dht {

/// It is answered whatever history the asker has.
struct AskOutline {
  static constexpr MessageType type = message_type(Family::membership, 3);
  using Reply = Outline;

  /// Finding that out may take some seconds.
  bool with_majority = false;

  static auto numbered(auto& self) { return std::tuple(essential<1>(self.with_majority)); }
};

/// A history that is about to be given up, and the one that takes its place.
struct Parting {
  Snapshot abandoned;

  /// The application's part of the node's open write, if it has one.
  Bytes open_write;

  Snapshot adopted;

  /// The last position that they share.
  Position shared = 0;
};

/// Meets the nodes that turn out to have another history of the catalog, and by the rules in outline.h follows them,
/// gives way to them, or reports them until that is settled.
class Forks {
 public:
  /// What the application and the node do for it.
  struct Host {
    std::function<bool()> holds_nothing;

    /// Saves for the operator all that would be lost. Only success lets the node give way.
    std::function<Task<Result<>>(const Parting&)> set_aside;

    /// Stores the other history, and has the node start again.
    std::function<Task<Result<>>(Snapshot)> start_over;
  };

  Forks(Messenger& messenger, Consensus& consensus, BrokenRule broken_rule);

  /// Set it before anything runs.
  Host host;

  /// The peer may have another history.
  void note_stranger(const Peer& peer);

  /// Ends once each stranger has been met for the first time.
  Task<> await_meetings();

  /// A rival is a node of this cluster that was last found to be apart from this one.
  bool is_rival(NodeId node) const;
  bool has_rivals() const;

  /// One whose history has most of its keepers, be it of another cluster that lists this node's address.
  std::optional<Peer> living_rival() const;

  /// The same, or else one whose history lacks them.
  std::optional<Peer> any_rival() const;

  /// The operator's word: gives way to that node, whatever the rules say.
  Task<Result<>> give_way_to(Peer peer);

  std::vector<Problem> problems() const;

  /// Whether one of them explains why no member answers at this address.
  bool has_problem_with(const Address& address) const;

 private:
  struct Stranger {
    Peer peer;
    bool was_met = false;

    /// Set while neither gives way.
    std::optional<Outline> outline;
    Instant apart_since;

    /// Why this node could not give way, although it should.
    std::optional<std::string> obstacle;
  };

  Task<Result<Outline>> on_ask(Peer from, AskOutline ask);
  Outline own_outline(const Peer& asker, bool has_majority) const;
  Task<> keep_meeting(NodeId id);

  /// False if the stranger did not answer.
  Task<bool> meet(Stranger& stranger);
  Task<Result<>> follow(Peer peer);
  bool should_give_way(const Outline& mine, const Outline& theirs) const;

  /// With `weighed`, only if the rules still say so once the ledger stands still.
  Task<Result<>> give_way(Peer peer, std::optional<std::pair<bool, Outline>> weighed);
  Task<Result<>> part_from_history(Snapshot adopted);
  bool has_a_claim(const Outline& theirs) const;
  bool is_reported(const Stranger& stranger) const;
  Problem problem_with(const Stranger& stranger) const;

  Messenger& messenger_;
  Consensus& consensus_;
  Ledger& ledger_;
  BrokenRule broken_rule_;
  std::map<NodeId, Stranger> strangers_;
  Signal met_;
  Turns changes_;
  bool has_given_way_ = false;
  Scope meetings_;
  Service service_;
};

}  // namespace trihop::dht
