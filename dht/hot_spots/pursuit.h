#pragma once

#include "dht/hot_spots/context.h"

namespace trihop::dht::hot_spots {

struct Found {
  Copy copy;

  /// The node that had it, and how far away that is.
  Peer source;
  std::uint8_t hops = 0;

  bool pass_on = false;
};

/// Hands one lookup to the next node on the way. A node that is silent is passed over within a few round trips, though
/// its reply is still taken; one that says it is at work is waited for.
class Pursuit {
 public:
  /// With this many silent in a row, the asker has quicker ways left.
  static constexpr std::size_t max_asked = 4;

  /// `awaited` is kept up to date with the chain of nodes that the lookup waits for.
  Pursuit(Context& context, const Shelf& shelf, LookUp request, std::vector<NodeId>& awaited);

  /// Asks the nodes in turn. Those that are `interchangeable` can each answer at once, so none is worth waiting for.
  Task<std::optional<Found>> run(std::vector<Peer> steps, bool interchangeable);

  /// Whether a node took the lookup on, and it came to nothing. Trying another way would only repeat its work.
  bool met_dead_end() const { return dead_end_; }

 private:
  using Progress = std::optional<Result<AskProgress::Reply>>;

  Task<> call(Peer peer);
  Task<> probe(Peer peer, Progress& progress);
  Task<> await_while_at_work(Peer peer);
  Task<bool> replies_within(NodeId peer, Duration span, const Progress* or_progress = nullptr);
  bool is_over() const { return found_ || dead_end_; }

  Context& context_;
  const Shelf& shelf_;
  LookUp request_;
  std::vector<NodeId>& awaited_;
  Instant deadline_;
  std::optional<Found> found_;
  bool dead_end_ = false;
  std::vector<Peer> replied_;
  Signal changed_;
  Scope calls_;
};

}  // namespace trihop::dht::hot_spots
