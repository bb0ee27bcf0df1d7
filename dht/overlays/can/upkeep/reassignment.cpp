#include "dht/overlays/can/upkeep/reassignment.h"

#include "dht/overlays/can/node/drafting.h"
#include "dht/overlays/can/node/updates.h"

namespace trihop::dht::can {

Reassignment::Reassignment(Node& node) : node_(node), service_(node.messenger) {
  service_.on<FindTaker>([this](const Peer&, const FindTaker& search) { on_find_taker(search); });
  service_.on<TakerFound>([this](const Peer& from, const TakerFound& found) { on_taker_found(from, found); });
}

void Reassignment::shed(const Claim& spare) {
  if (spare.owner_count > 1) {
    write(node_, {draft_withdrawal(node_, spare)});
  } else {
    descend(spare.region, {.asker = node_.self(), .spare = spare.region});
  }
}

void Reassignment::descend(const Region& from, FindTaker search) {
  std::vector<const Claim*> candidates;
  for (const Claim& claim : node_.view.atlas().overlapping(from.sibling())) {
    if (node_.view.torus().adjacent(from, claim.region)) {
      candidates.push_back(&claim);
    }
  }
  if (!candidates.empty()) {
    const Claim& next = *node_.random.pick(candidates);
    search.reached = next.region;
    ++search.steps;
    node_.messenger.send(node_.leader_of(next), search);
  }
}

void Reassignment::on_find_taker(const FindTaker& search) {
  const Claim* own = node_.view.atlas().exactly(search.reached);
  if (own == nullptr || !own->owned_by(node_.self().id) || own->region.length == 0 || node_.leaving) {
    return;
  }
  if (own->region.sibling() == search.spare || own->owner_count > 1) {
    node_.messenger.send(search.asker, TakerFound{search.spare, *own, search.steps});
  } else if (node_.view.atlas().exactly(own->region.sibling()) != nullptr) {
    const auto steps = static_cast<std::uint8_t>(search.steps + 1);
    node_.messenger.send(search.asker, TakerFound{search.spare, *own, steps});
  } else {
    descend(own->region, search);
  }
}

void Reassignment::on_taker_found(const Peer& taker, const TakerFound& found) {
  const Claim* spare = node_.view.spare();
  if (spare == nullptr || spare->region != found.spare || !node_.view.is_valid(found.present)) {
    return;
  }
  ++searches_by_steps_[found.steps];
  Claim given = found.present.region == spare->region.sibling()
                    ? draft(node_, spare->region, found.present.owners(), spare->holders)
                    : draft_transfer(node_, *spare, taker);
  // A taker keeps a region that it has earned, so this one must not count as a spare there, or it would come back.
  given.earned = found.present.earned;
  write(node_, {std::move(given)});
}

}  // namespace trihop::dht::can
