#pragma once

#include "dht/overlays/fpn/pnode.h"

namespace trihop::dht::fpn {

/// The moves that a holder asks for: to fill a vacancy, to leave, and to transfer a region when it is full. Each goes
/// to the freest node of the transfer set, which decides, since only it knows what room it has.
class Offers {
 public:
  explicit Offers(Pnode& node);

  /// Measures the store, splits the regions that are full, and looks for room if the node is full.
  void check_storage();

  void beat();

  /// Whether no such move is due. A full node that knows of no room anywhere has none to make.
  bool settled() const;

 private:
  struct Plan {
    Offer::Reason reason;
    Region region;
    Peer target;
  };

  std::optional<Plan> plan_vacancy(bool as_first_holder) const;
  std::optional<Plan> plan_departure() const;
  std::optional<Plan> plan_transfer(bool now) const;
  std::optional<Plan> next_plan() const;
  std::optional<Peer> target_for(const Region& region, Offer::Reason reason, std::uint64_t bytes) const;
  Task<> make_offers();
  Task<bool> carry_out(Plan plan);
  void resign_unwanted_places();
  void split_full_regions();
  Task<> seek_room();
  void warn_if_crowded();

  Offer::Reply answer(const Peer& from, const Offer& offer);

  Pnode& node_;
  bool warned_ = false;
  Scope offering_;
  Scope seeking_;
  Service service_;
};

}  // namespace trihop::dht::fpn
