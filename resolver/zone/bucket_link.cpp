#include "resolver/zone/bucket_link.h"

#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {

dht::Task<wire::Result<BlockLink>> read_bucket_link(BlockSet& indexes, BlockLink top, uint64_t hash) {
  BlockLink link = top;
  while (link.place.kind == BlockKind::index) {
    const wire::Result<const uint8_t*> index = co_await indexes.read(link);
    if (!index) {
      co_return tl::unexpected(index.error());
    }
    link = IndexBlock(*index).link_for(hash);
  }
  co_return link;
}

}  // namespace trihop::resolver
