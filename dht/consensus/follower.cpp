#include "dht/consensus/follower.h"

namespace trihop::dht {
namespace {

constexpr std::size_t catch_up_piece_size = 512 << 10;
constexpr Duration catch_up_timeout = 2s;
constexpr Duration snapshot_piece_timeout = 5s;

/// Room for several million zones.
constexpr std::uint64_t max_snapshot_size = std::uint64_t{4} << 30;

}  // namespace

Task<Result<Snapshot>> fetch_snapshot(Messenger& messenger, Peer peer, bool* is_unreadable) {
  Bytes bytes;
  std::optional<Position> position;
  while (true) {
    const AskSnapshot request{bytes.size()};
    const Result<SnapshotPiece> piece = co_await messenger.call(peer, request, snapshot_piece_timeout);
    if (!piece) {
      co_return tl::unexpected(piece.error());
    }
    if (position.value_or(piece->position) != piece->position || piece->bytes.empty() ||
        piece->total_size > max_snapshot_size) {
      co_return failure("{} broke off its snapshot of the catalog", to_string(peer.address));
    }
    position = piece->position;
    bytes.insert(bytes.end(), piece->bytes.begin(), piece->bytes.end());
    if (bytes.size() >= piece->total_size) {
      break;
    }
  }
  if (std::optional<Snapshot> snapshot = decode<Snapshot>(bytes)) {
    co_return std::move(*snapshot);
  }
  if (is_unreadable != nullptr) {
    *is_unreadable = true;
  }
  co_return failure("{} has a catalog that this program cannot read; run its release here", to_string(peer.address));
}

Follower::Follower(Messenger& messenger, Ledger& ledger)
    : messenger_(messenger),
      ledger_(ledger),
      pulls_(messenger.clock()),
      background_(messenger.clock()),
      service_(messenger) {
  service_.serve(this, &Follower::on_announce);
  service_.answer<AskDecisions>([this](const Peer&, const AskDecisions& ask) { return decisions_after(ask.after); });
  service_.answer<AskSnapshot>([this](const Peer&, const AskSnapshot& ask) { return snapshot_piece(ask.offset); });
}

Task<Result<>> Follower::catch_up(Peer peer, Position target) {
  target_ = std::max(target_, target);
  if (ledger_.position() < target) {
    co_await ledger_.flush();
  }
  if (ledger_.position() >= target) {
    co_return {};
  }
  const Instant asked = messenger_.clock().now();
  Turns::Ticket ticket(pulls_);
  co_await ticket.turn();
  // Whoever wanted this has given up by now, and a line of time-outs would hold up those who have not.
  if (ledger_.position() < target && messenger_.clock().now() - asked > catch_up_timeout) {
    co_return failure("{} is still catching up with the catalog", to_string(messenger_.self().address));
  }
  while (ledger_.position() < target) {
    if (const Result<> pulled = co_await pull(peer); !pulled) {
      co_return pulled;
    }
  }
  co_return {};
}

void Follower::note_position(const Peer& peer, Position position) {
  if (position > ledger_.position() && background_.empty()) {
    background_.spawn(catch_up(peer, position));
  }
}

std::uint64_t Follower::lag() const {
  return target_ - std::min(target_, ledger_.position());
}

Task<Result<>> Follower::pull(Peer peer) {
  const AskDecisions request{ledger_.position()};
  Result<Decisions> decisions = co_await messenger_.call(peer, request, catch_up_timeout);
  if (!decisions) {
    co_return tl::unexpected(decisions.error());
  }
  if (!decisions->next.empty()) {
    co_await ledger_.learn(request.after + 1, std::move(decisions->next));
  } else if (decisions->position > request.after) {
    bool is_unreadable = false;
    Result<Snapshot> snapshot = co_await fetch_snapshot(messenger_, peer, &is_unreadable);
    if (is_unreadable) {
      ledger_.note_unreadable();
    }
    if (!snapshot) {
      co_return tl::unexpected(snapshot.error());
    }
    if (const Result<> installed = co_await ledger_.install(std::move(*snapshot)); !installed) {
      co_return installed;
    }
  }
  if (ledger_.position() == request.after) {
    co_return ledger_.is_stalled()
        ? failure("{} cannot read the catalog's next decision", to_string(messenger_.self().address))
        : failure("{} has no newer catalog to give", to_string(peer.address));
  }
  co_return {};
}

Task<Result<Done>> Follower::on_announce(Peer from, Announce announce) {
  std::vector<SharedBytes> decisions(1, announce.decision);
  co_await ledger_.learn(announce.position, std::move(decisions));
  const Result<> caught_up = co_await catch_up(from, announce.position);
  co_return caught_up.map([] { return Done(); });
}

Decisions Follower::decisions_after(Position after) const {
  Decisions decisions{ledger_.position()};
  for (std::size_t size = 0; size < catch_up_piece_size;) {
    const SharedBytes decision = ledger_.decision_at(after + 1 + decisions.next.size());
    if (!decision) {
      break;
    }
    size += decision->size();
    decisions.next.push_back(decision);
  }
  return decisions;
}

Result<SnapshotPiece> Follower::snapshot_piece(std::uint64_t offset) {
  // Those who are part-way through a snapshot keep it, for as long as the decisions since then are at hand.
  const bool is_usable = !served_snapshot_.empty() &&
                         (served_position_ == ledger_.position() || ledger_.decision_at(served_position_ + 1));
  if (offset == 0 && !is_usable) {
    served_snapshot_ = encode(ledger_.snapshot());
    served_position_ = ledger_.position();
  }
  if (offset >= served_snapshot_.size()) {
    return failure("{} no longer has that snapshot of the catalog", to_string(messenger_.self().address));
  }
  const ByteView rest = ByteView(served_snapshot_).subspan(offset);
  const ByteView bytes = rest.first(std::min(rest.size(), catch_up_piece_size));
  SnapshotPiece piece{served_position_, served_snapshot_.size(), Bytes(bytes.begin(), bytes.end())};
  if (bytes.size() == served_snapshot_.size()) {
    served_snapshot_ = Bytes();
  } else {
    served_expiry_ = messenger_.clock().after(snapshot_piece_timeout, [this] { served_snapshot_ = Bytes(); });
  }
  return piece;
}

}  // namespace trihop::dht
