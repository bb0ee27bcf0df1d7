#pragma once

#include "dht/overlays/fpn/placement/even_spread.h"
#include "dht/overlays/fpn/upkeep/search.h"

namespace trihop::dht::fpn {

/// The moves that the receiving node asks for: its first region when it joins (section 5.1), and more from the
/// heaviest of its links until the spread is even. The donor decides, with both nodes' present shares before it.
class Takes {
 public:
  Takes(Pnode& node, Search& search);

  void beat();

  /// A node through which to join, for as long as this one holds nothing.
  void add_contact(const Peer& peer);
  const std::vector<Peer>& contacts() const { return contacts_; }

  bool settled() const;

 private:
  Task<> join();
  Task<std::optional<Candidate>> find_donor();
  Task<> probe(Peer peer, std::vector<Candidate>& donors);
  std::optional<Candidate> heaviest_link(std::span<const Peer> except = {}) const;
  Task<> even_out();
  Task<> take_from(Candidate donor);

  Take::Reply answer(const Peer& taker, const Take& take);
  std::optional<Region> choose_gift(const Peer& taker, Portion portion, bool& held_back) const;

  Pnode& node_;
  Search& search_;
  std::vector<Peer> contacts_;
  Scope taking_;
  Service service_;
};

}  // namespace trihop::dht::fpn
