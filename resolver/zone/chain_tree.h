#pragma once

#include "resolver/zone/format/block_header.h"
#include "resolver/zone/format/relative_name.h"

namespace trihop::resolver {

/// Sorts the owners of a zone's NSEC or NSEC3 records, of which there must be some, and cuts them into chain blocks
/// under chain indexes. The names' hashes choose the cuts, so one name more or less changes one block at each height.
BlockLink build_chain(ZoneStamp stamp, std::span<const RelativeName> owners, std::vector<dht::Block>& made);

}  // namespace trihop::resolver
