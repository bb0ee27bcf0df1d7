#pragma once

#include "dht/net/messenger.h"
#include "dht/overlays/fpn/placement/slots.h"
#include "dht/overlays/fpn/placement/transfer_set.h"
#include "dht/overlays/fpn/upkeep/links.h"
#include "dht/runtime/random.h"

namespace trihop::dht::fpn {

/// The state of one physical node, the paper's "pnode", which the parts of the protocol share. Whatever they learn or
/// decide passes through here, so that the host, the saved state and the node's status follow it.
class Pnode {
 public:
  explicit Pnode(const OverlayContext& context);

  const Peer& self() const { return messenger.self(); }
  Instant now() const { return messenger.clock().now(); }
  const Status& status() const { return status_; }
  const Tables& tables() const { return tables_; }

  /// How long a peer has to reply.
  Duration timeout() const;

  /// Calls a peer, and takes note of the status in its reply. A peer that fails leaves the transfer set.
  template <typename Request>
  Task<Result<typename Request::Reply>> call(Peer peer, Request request, Duration limit) {
    request.status = status_;
    Result<typename Request::Reply> reply = co_await messenger.call(peer, request, limit);
    if (reply) {
      hear(peer, reply->status);
    } else {
      transfer_set.drop(peer.id);
    }
    co_return reply;
  }

  void hear(const Peer& peer, const Status& status);
  void learn(std::span<const Region> regions);

  /// Adopts a record that this node has written, and tells its holders.
  void publish(const Region& region);

  /// The records that a new holder of the prefix needs.
  std::vector<Region> jump_tables_of(Prefix prefix) const;

  /// Whether one more holder of the region may change now. Readers find its data at the holders that stay, so each
  /// newcomer gets time to copy it, unless this node has none of it to take away.
  bool may_move(const Region& region) const;

  /// Brings the status up to date with the store.
  void measure();

  void start_leaving();

  /// Takes up the state from before a restart.
  Result<> restore(ByteView saved);

  Messenger& messenger;
  Random& random;
  const Options options;
  const NodeSettings settings;

 private:
  void reclaim_places(std::span<const Region> held_before);
  void correct_address();
  void save();

  OverlayHost& host_;
  Tables tables_;
  Status status_;
  Timer saving_;

 public:
  Links links;
  TransferSet transfer_set;
  Slots slots;
};

}  // namespace trihop::dht::fpn
