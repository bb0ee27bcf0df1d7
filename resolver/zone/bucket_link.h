#pragma once

#include "resolver/zone/block_set.h"

namespace trihop::resolver {

/// Follows a version's indexes to the link of the bucket that has the names with this hash. It reads no bucket.
dht::Task<wire::Result<BlockLink>> read_bucket_link(BlockSet& indexes, BlockLink top, uint64_t hash);

}  // namespace trihop::resolver
