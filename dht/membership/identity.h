#pragma once

#include "dht/disk/disk.h"

namespace trihop::dht {

/// The id under which the folder takes part; zero if it is missing or damaged.
NodeId stored_identity(const DiskContents& contents);

/// Has the batch give the folder this id, and erase all that belonged to any earlier one: its vote, its runs and its
/// place in the overlay. The catalog and the blocks stay.
void set_identity(DiskBatch& batch, NodeId id);

/// Has the batch mark the folder, so that its next start takes a new id.
void renounce_identity(DiskBatch& batch);
bool has_renounced_identity(const DiskContents& contents);

// These go with the identity too.
constexpr const char* overlay_state_name = "overlay/state";
constexpr const char* abandoned_votes_name = "node/abandoned-votes";

}  // namespace trihop::dht
