#include "dht/store/uploader.h"

#include <set>

#include "dht/consensus/messages.h"
#include "dht/lookup/holders_of.h"
#include "dht/store/room_check.h"

namespace trihop::dht {
namespace {

constexpr std::size_t max_parallel_lots = 3;

/// A node that has been silent this long is asked only when no other is left.
constexpr Duration silence_to_pass_over = 1s;

/// Ends when the peer fails to answer a quick question, which it is asked each time a call has taken a while.
Task<> watch_for_hang(Messenger& messenger, Peer peer) {
  const AskStanding probe;
  for (bool answers = true; answers;) {
    const Duration patience = messenger.health().patience(peer.id);
    co_await messenger.clock().sleep(100ms + patience);
    const Result<Standing> reply = co_await messenger.call(peer, probe, 500ms + 2 * patience);
    answers = reply.has_value();
  }
}

/// Storing a lot may take seconds, and a hung node should not be given as long.
template <typename Request>
Task<Result<typename Request::Reply>> call_unless_hung(Messenger& messenger, Peer peer, const Request& request) {
  std::optional<Result<typename Request::Reply>> reply;
  Scope race(messenger.clock());
  race.spawn_into(reply, messenger.call(peer, request, lot_timeout));
  if (peer.id != messenger.self().id) {
    race.spawn(watch_for_hang(messenger, peer));
  }
  co_await race.task_ended().wait();
  if (!reply) {
    co_return failure("{} did not reply in time", to_string(peer.address));
  }
  co_return std::move(*reply);
}

/// A node takes a single lot whole or not at all, so only a larger write is worth a round trip to ask for room.
bool fills_several_lots(const std::vector<Block>& blocks) {
  std::size_t size = 0;
  for (const Block& block : blocks) {
    size += block.content->size();
  }
  return size > lot_bytes || blocks.size() > lot_blocks;
}

/// One block on its way.
struct Parcel {
  Block block;

  /// Its holders, then stand-ins. Each is struck off when it is tried.
  std::vector<Peer> untried;

  std::size_t copies = 0;
  bool sent = false;
};

}  // namespace

class Uploader::Upload {
 public:
  Upload(Uploader& uploader, UploadOptions options)
      : uploader_(uploader),
        messenger_(uploader.messenger_),
        options_(std::move(options)),
        storers_(uploader.roster_.storers()),
        wanted_(uploader.copies_wanted()),
        required_(uploader.copies_required()),
        lots_(messenger_.clock()) {}

  Task<Result<UploadSummary>> run(std::vector<Block> blocks) {
    if (fills_several_lots(blocks)) {
      const RoomWanted wanted{blocks, required_, options_.ask_first};
      const Result<> fits = co_await check_room(messenger_, storers_, wanted);
      if (!fits) {
        co_return failure("{}; nothing was changed", fits.error());
      }
    }
    for (std::size_t next = 0; next < blocks.size() && !short_of_copies_;) {
      std::vector<Parcel> lot;
      for (std::size_t size = 0; next < blocks.size() && size < lot_bytes && lot.size() < lot_blocks; ++next) {
        size += blocks[next].content->size();
        lot.push_back({std::move(blocks[next])});
      }
      co_await lots_.room(max_parallel_lots);
      lots_.spawn(deliver(std::move(lot)));
    }
    co_await lots_.join();
    if (!short_of_copies_) {
      co_return summary_;
    }
    if (summary_.bytes_sent > 0 && options_.on_blocks_stranded) {
      options_.on_blocks_stranded();
    }
    if (required_ == 1) {
      co_return failure("{}; nothing was changed", last_error_);
    }
    co_return failure("a write must be stored on two nodes, and {}; nothing was changed", last_error_);
  }

 private:
  Task<> deliver(std::vector<Parcel> lot) {
    std::vector<Key> keys;
    keys.reserve(lot.size());
    for (const Parcel& parcel : lot) {
      keys.push_back(parcel.block.ref.key);
    }
    std::vector<std::vector<Peer>> holders =
        co_await holders_of(messenger_.clock(), uploader_.router_, std::move(keys));
    for (std::size_t i = 0; i < lot.size(); ++i) {
      lot[i].untried = with_stand_ins(std::move(holders[i]), lot[i].block.ref.key);
    }
    while (true) {
      const std::map<Peer, std::vector<Parcel*>> round = plan_round(lot);
      if (round.empty()) {
        break;
      }
      Scope sends(messenger_.clock());
      for (const auto& [peer, parcels] : round) {
        sends.spawn(send(peer, parcels));
      }
      co_await sends.join();
    }
    for (const Parcel& parcel : lot) {
      short_of_copies_ |= parcel.copies < required_;
      summary_.copies = std::min(summary_.copies, parcel.copies);
      summary_.blocks_sent += parcel.sent ? 1 : 0;
    }
    if (options_.on_progress) {
      options_.on_progress(lot.size());
    }
  }

  std::vector<Peer> with_stand_ins(std::vector<Peer> peers, Key key) const {
    constexpr std::size_t max_stand_ins = 16;
    for (std::size_t i = 0; i < std::min(storers_.size(), max_stand_ins); ++i) {
      if (const Peer& storer = storers_[(key.bits % storers_.size() + i) % storers_.size()];
          !contains(peers, storer.id)) {
        peers.push_back(storer);
      }
    }
    return peers;
  }

  /// Picks a node for each copy that is still wanted.
  std::map<Peer, std::vector<Parcel*>> plan_round(std::vector<Parcel>& lot) const {
    const auto is_responsive = [this](const Peer& peer) {
      return messenger_.health().silent_for(peer.id) < silence_to_pass_over;
    };
    std::map<Peer, std::vector<Parcel*>> round;
    for (Parcel& parcel : lot) {
      std::vector<Peer>& untried = parcel.untried;
      std::erase_if(untried, [this](const Peer& peer) { return failed_.contains(peer.id); });
      for (std::size_t planned = parcel.copies; planned < wanted_ && !untried.empty(); ++planned) {
        auto choice = std::find_if(untried.begin(), untried.end(), is_responsive);
        if (choice == untried.end()) {
          if (planned >= required_) {
            break;
          }
          choice = untried.begin();
        }
        round[*choice].push_back(&parcel);
        untried.erase(choice);
      }
    }
    return round;
  }

  Task<> send(Peer peer, std::vector<Parcel*> parcels) {
    Result<> stored;
    if (options_.ask_first) {
      stored = co_await strike_off_stored(peer, parcels);
    }
    if (stored && !parcels.empty()) {
      stored = co_await put(peer, parcels);
    }
    if (!stored) {
      failed_.insert(peer.id);
      last_error_ = stored.error();
    }
  }

  Task<Result<>> strike_off_stored(Peer peer, std::vector<Parcel*>& parcels) {
    ClaimBlocks request{.stamp = options_.stamp};
    for (const Parcel* parcel : parcels) {
      request.refs.push_back(parcel->block.ref);
    }
    const Result<std::vector<Claim>> claims = co_await call_unless_hung(messenger_, peer, request);
    if (!claims) {
      co_return tl::unexpected(claims.error());
    }
    for (std::size_t i = 0; i < std::min(parcels.size(), claims->size()); ++i) {
      if ((*claims)[i] != Claim::missing) {
        ++std::exchange(parcels[i], nullptr)->copies;
      }
    }
    std::erase(parcels, nullptr);
    co_return {};
  }

  Task<Result<>> put(Peer peer, const std::vector<Parcel*>& parcels) {
    PutBlocks request{.stamp = options_.stamp};
    for (const Parcel* parcel : parcels) {
      request.blocks.push_back(parcel->block);
    }
    if (const Result<Done> stored = co_await call_unless_hung(messenger_, peer, request); !stored) {
      co_return tl::unexpected(stored.error());
    }
    for (Parcel* parcel : parcels) {
      ++parcel->copies;
      parcel->sent = true;
      summary_.bytes_sent += parcel->block.content->size();
    }
    co_return {};
  }

  Uploader& uploader_;
  Messenger& messenger_;
  UploadOptions options_;
  std::vector<Peer> storers_;
  std::size_t wanted_;
  std::size_t required_;
  std::set<NodeId> failed_;
  std::string last_error_ = "no other node is up";
  bool short_of_copies_ = false;
  UploadSummary summary_;
  Scope lots_;
};

Uploader::Uploader(Messenger& messenger, Router& router, const Ledger& ledger, const Roster& roster,
                   BrokenRule broken_rule)
    : messenger_(messenger), router_(router), ledger_(ledger), roster_(roster), broken_rule_(broken_rule) {}

Task<Result<UploadSummary>> Uploader::upload(std::vector<Block> blocks, UploadOptions options) {
  Upload upload(*this, std::move(options));
  co_return co_await upload.run(std::move(blocks));
}

std::size_t Uploader::copies_required() const {
  return std::min<std::size_t>({copies_wanted(), ledger_.charter().keepers.size(), 2});
}

std::size_t Uploader::copies_wanted() const {
  const Charter& charter = ledger_.charter();
  const auto stores = [](const auto& member) { return !member.second.leaving; };
  const std::size_t storers = std::count_if(charter.members.begin(), charter.members.end(), stores);
  return broken_rule_ == BrokenRule::sync_before_acknowledging
             ? 1
             : std::clamp<std::size_t>(storers, 1, charter.overlay.replicas);
}

}  // namespace trihop::dht
