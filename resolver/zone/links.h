#pragma once

#include <vector>

#include "resolver/zone/zone_root.h"

/// A zone as the block store sees it: a group of blocks that refer to each other.
namespace trihop::resolver {

/// The group of all versions of the zone. Letter case does not matter.
dht::GroupId group_of(wire::NameView apex);

/// The blocks from which links_of reaches all others of the version.
std::vector<dht::BlockRef> root_blocks(dht::GroupId group, const ZoneRoot& root);

inline std::vector<dht::BlockRef> root_blocks(wire::NameView apex, const ZoneRoot& root) {
  return root_blocks(group_of(apex), root);
}

/// Whether the content is a well-formed block of a known format that belongs where `ref` says. Only content that has
/// passed may be read in place. Checking the digest is the BlockReader's job.
wire::Result<> check_block(const dht::BlockRef& ref, wire::ByteView content);

/// The blocks that this one refers to. It checks the content first.
wire::Result<std::vector<dht::BlockRef>> links_of(const dht::BlockRef& ref, wire::ByteView content);

/// The same for content that has passed check_block().
std::vector<dht::BlockRef> links_of_checked(const dht::BlockRef& ref, wire::ByteView content);

}  // namespace trihop::resolver
