#include "resolver/zone/format/block_link.h"

#include "dht/runtime/random.h"
#include "resolver/zone/format/block_header.h"

namespace trihop::resolver {

void BlockPlace::append_to(wire::Bytes& out) const {
  append_little(out, kind);
  append_little(out, depth);
  append_little(out, prefix);
}

dht::BlockRef BlockLink::ref(dht::GroupId group) const {
  // The group is already a SHA-256, so scrambling is enough to spread a zone's blocks over the key space.
  const uint64_t level = static_cast<uint64_t>(place.kind) << 8 | place.depth;
  const dht::Key key{dht::scramble(dht::scramble(group + level) + place.prefix)};
  return {digest, key, group, place.kind == BlockKind::index || place.kind == BlockKind::chain_index};
}

void BlockLink::append_to(wire::Bytes& out) const {
  place.append_to(out);
  append_little(out, fill);
  wire::append(out, digest.bytes);
}

}  // namespace trihop::resolver
