#pragma once

#include <functional>

#include "dht/consensus/consensus.h"
#include "dht/forks/forks.h"

namespace trihop::dht {

/// The gate of a node at level 2. Every frame says which recovery it follows, if any, and those that bear on voting
/// also where the sender stands and which run it is. So nodes with different histories exchange nothing but what it
/// takes to choose one, and a folder that is a copy is found out before it votes.
class Doorkeeper final : public Gate {
 public:
  Doorkeeper(Messenger& messenger, Consensus& consensus, Forks& forks, BrokenRule broken_rule);
  ~Doorkeeper() override;

  /// From now on nothing passes.
  void close() { is_closed_ = true; }

  /// Given the peer that remembers what this node's folder lacks, or that runs on the same.
  std::function<void(const Peer&)> on_copy_found;

  std::function<void(const Peer&)> on_successor;

  Bytes credentials_for(NodeId to, MessageType type) const override;
  Entry check(const Caller& caller) override;
  void note_other_history(const Peer& peer) override { forks_.note_stranger(peer); }
  void note_twin(const Peer& twin) override;
  void note_successor(const Peer& peer) override { on_successor(peer); }

 private:
  struct Credentials;

  bool shares_history(NodeId peer, const Credentials& credentials) const;

  Messenger& messenger_;
  Consensus& consensus_;
  Forks& forks_;
  BrokenRule broken_rule_;
  bool is_closed_ = false;

  /// Where the latest process that called with this node's id runs.
  Address calling_twin_;
};

}  // namespace trihop::dht
