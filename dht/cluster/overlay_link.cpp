#include "dht/cluster/overlay_link.h"

#include "dht/membership/identity.h"
#include "dht/overlays/kinds.h"
#include "dht/runtime/random.h"

namespace trihop::dht {
namespace {

Bytes saved_overlay_state(const DiskContents& contents) {
  const auto saved = contents.values.find(overlay_state_name);
  return saved == contents.values.end() ? Bytes() : saved->second;
}

}  // namespace

OverlayLink::OverlayLink(const Environment& environment, Messenger& messenger, const Ledger& ledger,
                         const Roster& roster, const BlockStore& store, const NodeSettings& settings,
                         const DiskContents& contents)
    : environment_(environment),
      ledger_(ledger),
      roster_(roster),
      store_(store),
      saving_(environment.clock),
      overlay_(make_overlay(
          {messenger, environment.random, *this, ledger.charter().overlay, settings, saved_overlay_state(contents)})) {}

void OverlayLink::start(const std::vector<Address>& seeds) {
  note_charter_changed();
  std::vector<Peer> contacts = roster_.others();
  environment_.random.shuffle(contacts);
  std::stable_partition(contacts.begin(), contacts.end(), [&seeds](const Peer& peer) {
    return std::find(seeds.begin(), seeds.end(), peer.address) != seeds.end();
  });
  overlay_->start(contacts);
}

void OverlayLink::note_charter_changed() {
  const std::map<NodeId, Member>& recorded = ledger_.charter().members;
  std::vector<WeightedPeer> members;
  members.reserve(recorded.size());
  for (const auto& [id, member] : recorded) {
    members.push_back({roster_.peer(id), member.weight});
  }
  if (members == members_) {
    return;
  }
  const std::vector<WeightedPeer> before = std::exchange(members_, std::move(members));
  overlay_->set_roster(members_);
  for (const WeightedPeer& member : before) {
    if (!recorded.contains(member.peer.id) && member.peer.id != roster_.self().id) {
      overlay_->forget(member.peer.id);
    }
  }
}

void OverlayLink::share_changed() {
  if (on_share_changed) {
    on_share_changed();
  }
}

void OverlayLink::save(Bytes state) {
  unsaved_ = share(std::move(state));
  if (saving_.empty()) {
    saving_.spawn(write_saved());
  }
}

/// One write at a time, of the latest state. A failed one costs only a slower start.
Task<> OverlayLink::write_saved() {
  while (unsaved_) {
    DiskBatch batch;
    batch.values[overlay_state_name] = std::exchange(unsaved_, nullptr);
    const Future<Result<>> synced = environment_.disk.write(std::move(batch));
    static_cast<void>(co_await synced.get());
  }
}

}  // namespace trihop::dht
