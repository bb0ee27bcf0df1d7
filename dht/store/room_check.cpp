#include "dht/store/room_check.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

/// A node answers between two commits. One that takes longer does not hold up the write.
constexpr Duration room_timeout = 1s;

/// Their list is about as large as the largest block.
constexpr std::size_t max_blocks_listed = 1 << 16;

Task<Result<>> poll_for_room(Messenger& messenger, const std::vector<Peer>& storers, const AskRoom& ask,
                             std::uint64_t bytes, std::size_t copies) {
  Replies<AskRoom> replies(messenger);
  replies.ask_all(storers, ask, room_timeout);
  std::uint64_t placed = 0;
  std::string shortage;
  while (placed < bytes * copies && replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (!arrival.reply) {
      placed += bytes;
      continue;
    }
    const RoomReply& room = *arrival.reply;
    const std::uint64_t lacking = bytes - std::min(bytes, room.stored_bytes);
    placed += bytes - lacking + std::min(lacking, room.free_bytes);
    if (room.free_bytes < lacking) {
      shortage = fmt::format("{} has room for {} of the {} that it lacks, as {}",
                             arrival.peer.address ? to_string(arrival.peer.address) : "this node",
                             size_in_words(room.free_bytes), size_in_words(lacking), room.limit);
    }
  }
  if (placed >= bytes * copies || shortage.empty()) {
    co_return {};
  }
  co_return failure("a write of {}{} does not fit: {}", size_in_words(bytes),
                    copies > 1 ? ", which must be stored on two nodes," : "", shortage);
}

}  // namespace

Task<Result<>> check_room(Messenger& messenger, std::vector<Peer> storers, RoomWanted wanted) {
  std::uint64_t bytes = 0;
  for (const Block& block : wanted.blocks) {
    bytes += block.content->size();
  }
  AskRoom ask;
  const Result<> fits = co_await poll_for_room(messenger, storers, ask, bytes, wanted.copies);
  if (fits || !wanted.may_be_stored) {
    co_return fits;
  }
  if (wanted.blocks.size() > max_blocks_listed) {
    co_return {};
  }
  for (const Block& block : wanted.blocks) {
    ask.refs.push_back(block.ref);
  }
  co_return co_await poll_for_room(messenger, storers, ask, bytes, wanted.copies);
}

}  // namespace trihop::dht
