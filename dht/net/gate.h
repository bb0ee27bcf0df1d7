#pragma once

#include "dht/bytes.h"
#include "dht/net/address.h"
#include "dht/net/message_type.h"

namespace trihop::dht {

/// Decides which frames a Messenger takes. Holding the secret makes a node a peer, but not yet the member that it
/// claims to be, nor one that has the same catalog.
class Gate {
 public:
  enum class Entry : std::uint8_t {
    admitted,
    /// This frame may pass, but is no sign that a member is up.
    visiting,
    /// Refused with no credentials: what this node knows of the sender has no bearing on another history.
    other_history,
    /// Refused, since the sender has this node's id.
    twin,
    refused,
  };

  struct Caller {
    Peer peer;
    MessageType type{};
    ByteView credentials;

    /// Whether the frame names this node, and not just its address.
    bool knows_this_node = false;

    /// It answers a call, so its sender has seen this node's credentials.
    bool is_answer = false;
  };

  virtual ~Gate() = default;

  /// What travels with a frame. It must be empty while level 1 may have to read it.
  virtual Bytes credentials_for(NodeId to, MessageType type) const = 0;

  virtual Entry check(const Caller& caller) = 0;

  /// The peer's gate has refused a request as being of another history.
  virtual void note_other_history(const Peer& peer) = 0;

  /// A call to an address has been answered by another process with this node's id.
  virtual void note_twin(const Peer& twin) = 0;

  /// This peer has answered at the address where another was called.
  virtual void note_successor(const Peer& peer) = 0;
};

}  // namespace trihop::dht
