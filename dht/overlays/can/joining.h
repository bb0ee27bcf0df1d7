#pragma once

#include "dht/overlays/can/landmarks.h"

namespace trihop::dht::can {

/// The joiner's side of section 2.2: gets this node a place in every reality, at first and whenever it has lost one.
class Joining {
 public:
  Joining(Node& node, Landmarks& landmarks) : node_(node), landmarks_(landmarks), asking_(node.clock()) {}

  /// Claims the whole space, in such a way that any other claim beats this one.
  void found();

  bool has_every_place() const;

  /// Starts or stops asking, as the view requires.
  void review();

  /// A live member to ask.
  void meet(const Peer& member);

 private:
  Task<> keep_asking();
  Task<> ask(Peer contact, bool first_try);
  std::optional<Peer> pick_contact();

  Node& node_;
  Landmarks& landmarks_;
  bool met_a_member_ = false;
  Scope asking_;
};

}  // namespace trihop::dht::can
