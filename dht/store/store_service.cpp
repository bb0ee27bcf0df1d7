#include "dht/store/store_service.h"

namespace trihop::dht {

StoreService::StoreService(Messenger& messenger, BlockStore& store, const Overlay& overlay)
    : self_(messenger.self()), store_(store), overlay_(overlay), service_(messenger) {
  service_.serve(this, &StoreService::on_put);
  service_.serve(this, &StoreService::on_claim);
  service_.serve(this, &StoreService::on_ask_room);
  service_.serve(this, &StoreService::on_fetch<Lane::urgent>);
  service_.serve(this, &StoreService::on_fetch<Lane::bulk>);
}

Task<Result<Done>> StoreService::on_put(Peer from, PutBlocks put) {
  if (closed_) {
    co_return refusal("it is leaving");
  }
  for (const Block& block : put.blocks) {
    if (!block.content || block.content->size() > max_block_size ||
        (from.id != self_.id && Digest::of(*block.content) != block.ref.digest)) {
      co_return refusal("a block does not match its digest");
    }
  }
  if (const Result<> stored = co_await store_.put(std::move(put.blocks), put.stamp); !stored) {
    co_return refusal(stored.error());
  }
  co_return Done();
}

Task<Result<std::vector<Claim>>> StoreService::on_claim(Peer /*from*/, ClaimBlocks claim) {
  const Result<std::vector<bool>> sound = co_await store_.claim(claim.refs, claim.stamp);
  if (!sound) {
    co_return refusal(sound.error());
  }
  if (closed_) {
    co_return refusal("it is leaving");
  }
  std::vector<Claim> claims(claim.refs.size(), Claim::missing);
  for (std::size_t i = 0; i < claims.size(); ++i) {
    if ((*sound)[i]) {
      claims[i] = overlay_.holds(claim.refs[i].key) ? Claim::held : Claim::stored;
    }
  }
  co_return claims;
}

Task<Result<RoomReply>> StoreService::on_ask_room(Peer /*from*/, AskRoom ask) {
  Room room = co_await store_.room();
  RoomReply reply{.free_bytes = room.bytes, .limit = std::move(room.limit)};
  for (const BlockRef& ref : ask.refs) {
    if (const BlockEntry* entry = store_.find_even_suspect(ref)) {
      reply.stored_bytes += entry->size;
    }
  }
  co_return reply;
}

tl::unexpected<std::string> StoreService::refusal(std::string_view why) const {
  return failure("{} cannot store blocks: {}", self_.address ? to_string(self_.address) : "this node", why);
}

}  // namespace trihop::dht
