#include "dht/repair/handover.h"

#include "dht/lookup/holders_of.h"

namespace trihop::dht {

Handover::Handover(Messenger& messenger, BlockStore& store, const Overlay& overlay, Router& router,
                   const Ledger& ledger, BrokenRule broken_rule)
    : messenger_(messenger),
      store_(store),
      overlay_(overlay),
      router_(router),
      ledger_(ledger),
      broken_rule_(broken_rule) {}

Task<std::uint64_t> Handover::hand_over(std::vector<BlockRef> refs, bool leaving) {
  const BlockStore::Mark mark = store_.mark();
  // A holder whose catalog is behind may not know that a block is live. This stamp makes it wait until it does.
  Round round{ledger_.position()};
  std::vector<Key> keys;
  for (const BlockRef& ref : refs) {
    keys.push_back(ref.key);
    if (const BlockEntry* entry = store_.find_even_suspect(ref)) {
      round.stamp = std::max(round.stamp, entry->stamp);
    }
  }
  if (broken_rule_ == BrokenRule::confirm_before_dropping) {
    store_.erase(refs, mark);
  }
  const std::vector<std::vector<Peer>> holders = co_await holders_of(messenger_.clock(), router_, std::move(keys));

  std::map<Peer, std::vector<BlockRef>> offers;
  for (std::size_t i = 0; i < refs.size(); ++i) {
    for (const Peer& holder : holders[i]) {
      if (holder.id != messenger_.self().id && messenger_.health().silent_for(holder.id) < lot_timeout) {
        offers[holder].push_back(refs[i]);
      }
    }
  }
  Scope calls(messenger_.clock());
  for (const auto& [holder, offered] : offers) {
    calls.spawn(offer(holder, offered, round));
  }
  co_await calls.join();

  const std::size_t needed = full_set(leaving);
  std::vector<BlockRef> confirmed;
  for (std::size_t i = 0; i < refs.size(); ++i) {
    if (round.confirmations[refs[i]] >= std::max(needed, holders[i].size()) && !overlay_.holds(refs[i].key)) {
      confirmed.push_back(refs[i]);
    }
  }
  store_.erase(confirmed, mark);
  co_return round.bytes_sent;
}

Task<> Handover::offer(Peer holder, std::vector<BlockRef> refs, Round& round) {
  const std::vector<BlockRef> missing = co_await confirm(holder, std::move(refs), round);
  if (missing.empty()) {
    co_return;
  }
  // One block goes first, so that a holder that is full is not sent them all at each retry.
  const std::span<const BlockRef> all(missing);
  const bool has_room = co_await send(holder, all.first(1), round);
  if (!has_room) {
    co_return;
  }
  if (all.size() > 1) {
    co_await send(holder, all.subspan(1), round);
  }
  co_await confirm(holder, missing, round);
}

Task<bool> Handover::send(Peer holder, std::span<const BlockRef> refs, Round& round) {
  PutBlocks request{.stamp = round.stamp};
  for (const BlockRef& ref : refs) {
    if (SharedBytes content = co_await store_.read(ref)) {
      round.bytes_sent += content->size();
      request.blocks.push_back({ref, std::move(content)});
    }
  }
  const Result<Done> stored = co_await messenger_.call(holder, request, lot_timeout);
  co_return stored.has_value();
}

/// Counts the blocks that the holder confirms, and gives those that it lacks.
Task<std::vector<BlockRef>> Handover::confirm(Peer holder, std::vector<BlockRef> refs, Round& round) {
  const ClaimBlocks request{std::move(refs), round.stamp};
  const Result<std::vector<Claim>> claims = co_await messenger_.call(holder, request, lot_timeout);
  std::vector<BlockRef> missing;
  for (std::size_t i = 0; claims && i < std::min(request.refs.size(), claims->size()); ++i) {
    if ((*claims)[i] == Claim::held) {
      ++round.confirmations[request.refs[i]];
    } else if ((*claims)[i] == Claim::missing) {
      missing.push_back(request.refs[i]);
    }
  }
  co_return missing;
}

/// How many holders a block should have, whatever the overlay says just now. This node counts, so where every node is
/// needed none drops a copy. A node that is told to leave does not wait for members that are down.
std::size_t Handover::full_set(bool leaving) const {
  std::size_t able = 0;
  for (const auto& [id, member] : ledger_.charter().members) {
    const bool is_down = leaving && messenger_.health().silent_for(id) >= lot_timeout;
    able += !member.leaving && member.weight > 0 && !is_down ? 1 : 0;
  }
  return std::clamp<std::size_t>(able, 1, ledger_.charter().overlay.replicas);
}

}  // namespace trihop::dht
