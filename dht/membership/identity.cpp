#include "dht/membership/identity.h"

#include "dht/consensus/keeper.h"

namespace trihop::dht {
namespace {

constexpr const char* identity_name = "node/id";
constexpr const char* renunciation_name = "node/renounced";

}  // namespace

NodeId stored_identity(const DiskContents& contents) {
  const auto stored = contents.values.find(identity_name);
  return stored == contents.values.end() ? NodeId() : decode<NodeId>(stored->second).value_or(NodeId());
}

void set_identity(DiskBatch& batch, NodeId id) {
  batch.values[identity_name] = share(encode(id));
  batch.values[renunciation_name] = nullptr;
  batch.values[overlay_state_name] = nullptr;
  batch.values[abandoned_votes_name] = nullptr;
  for (const std::string& name : Runs::value_names()) {
    batch.values[name] = nullptr;
  }
  Keeper::erase_vote(batch);
}

void renounce_identity(DiskBatch& batch) {
  batch.values[renunciation_name] = share(encode(true));
}

bool has_renounced_identity(const DiskContents& contents) {
  return contents.values.contains(renunciation_name);
}

}  // namespace trihop::dht
