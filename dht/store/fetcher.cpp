#include "dht/store/fetcher.h"

#include "dht/net/replies.h"

namespace trihop::dht {
namespace {

/// Enough for every block of a zone with ten million names.
constexpr std::size_t max_remembered_holders = 1 << 16;

/// A search asks this many members at once, and searches wait their turn past the second figure. That bounds what a
/// flood of queries for lost blocks can cost the cluster.
constexpr std::size_t search_wave = 16;
constexpr std::size_t max_search_calls = 8192;

/// A walk of the overlay gets this long, plus some round trips, before the search starts without it.
constexpr Duration least_walk_allowance = 150ms;
constexpr int walk_allowance_in_patiences = 8;

}  // namespace

/// The effort to get one block from other nodes.
template <Lane by>
class Fetcher::Hunt {
 public:
  Hunt(Fetcher& fetcher, const BlockRef& ref)
      : fetcher_(fetcher), messenger_(fetcher.messenger_), request_{ref}, replies_(messenger_) {}
  ~Hunt() { end_wave(); }

  Task<SharedBytes> run() {
    const Key key = request_.ref.key;
    co_await ask_in_turn(fetcher_.known_holders(key));
    if (content_) {
      co_return content_;
    }
    const std::vector<Peer> holders = co_await walk_to_holders();
    fetcher_.remember_holders(key, holders);
    co_await ask_in_turn(holders);
    if (!content_) {
      co_await search();
    }
    // A copy may have gone from a node that was not yet asked to a holder that already was.
    if (!content_) {
      asked_.clear();
      co_await ask_in_turn(holders);
    }
    while (!content_ && expects_reply()) {
      const auto arrival = co_await replies_.next();
      take(arrival);
    }
    co_return content_;
  }

 private:
  static constexpr Duration timeout = by == Lane::urgent ? Duration(1s) : lot_timeout;

  /// The bulk lane may be busy with lots.
  static constexpr Duration extra_patience = by == Lane::urgent ? 0ms : 250ms;

  Task<std::vector<Peer>> walk_to_holders() {
    // Holders that were named from afar, and had no copy, may be out of date. A holder's own word is better.
    std::optional<Result<std::vector<Peer>>> named;
    std::optional<Result<Location>> reached;
    Scope walk(messenger_.clock());
    if (asked_.empty()) {
      walk.spawn_into(named, fetcher_.router_.holders(request_.ref.key));
    } else {
      walk.spawn_into(reached, fetcher_.router_.locate(request_.ref.key));
    }
    if (!walk.empty()) {
      co_await walk.task_ended().wait_for(least_walk_allowance +
                                          walk_allowance_in_patiences * messenger_.health().patience(NodeId()));
    }
    if (named && *named) {
      co_return std::move(**named);
    }
    if (reached && *reached) {
      co_return std::move((*reached)->holders);
    }
    co_return {};
  }

  Task<> ask_in_turn(std::vector<Peer> peers) {
    // The nearest first, and among those about as near, the overlay's order.
    const PeerHealth& health = messenger_.health();
    std::stable_sort(peers.begin(), peers.end(),
                     [&health](const Peer& a, const Peer& b) { return health.patience(a.id) < health.patience(b.id); });
    health.put_suspects_last(peers);
    for (const Peer& peer : peers) {
      if (!content_ && ask(peer)) {
        co_await await_peer(peer);
      }
    }
  }

  Task<> await_peer(Peer peer) {
    const Instant deadline = messenger_.clock().now() + messenger_.health().patience(peer.id) + extra_patience;
    while (!content_) {
      const auto arrival = co_await replies_.next_within(deadline - messenger_.clock().now());
      if (!arrival) {
        messenger_.health().note_silent(peer.id);
        break;
      }
      take(*arrival);
      if (arrival->peer.id == peer.id) {
        break;
      }
    }
  }

  Task<> search() {
    std::vector<Peer> members = fetcher_.roster_.others();
    messenger_.health().put_suspects_last(members);
    ++fetcher_.counters_.searches;
    const Instant deadline = messenger_.clock().now() + timeout;
    for (const Peer& member : members) {
      while (search_calls_ == 0 && fetcher_.search_calls_ >= max_search_calls && messenger_.clock().now() < deadline) {
        co_await messenger_.clock().sleep(messenger_.health().patience(NodeId()));
      }
      if (content_ || (search_calls_ == 0 && fetcher_.search_calls_ >= max_search_calls)) {
        break;
      }
      if (ask(member)) {
        ++fetcher_.search_calls_;
        if (++search_calls_ % search_wave == 0) {
          co_await await_wave();
        }
      }
    }
    co_await await_wave();
  }

  Task<> await_wave() {
    const Instant deadline = messenger_.clock().now() + messenger_.health().patience(NodeId()) + extra_patience;
    while (!content_) {
      const auto arrival = co_await replies_.next_within(deadline - messenger_.clock().now());
      if (!arrival) {
        break;
      }
      take(*arrival);
    }
    end_wave();
  }

  void end_wave() { fetcher_.search_calls_ -= std::exchange(search_calls_, 0); }

  /// A member that has long been silent has had its few round trips, and is not waited for again.
  bool expects_reply() const {
    return std::any_of(unanswered_.begin(), unanswered_.end(),
                       [this](NodeId peer) { return messenger_.health().silent_for(peer) < lot_timeout; });
  }

  bool ask(const Peer& peer) {
    if (peer.id == messenger_.self().id || contains(asked_, peer.id)) {
      return false;
    }
    asked_.push_back(peer);
    unanswered_.push_back(peer.id);
    replies_.ask(peer, request_, timeout);
    return true;
  }

  void take(const typename Replies<FetchBlock<by>>::Arrival& arrival) {
    unanswered_.erase(std::find(unanswered_.begin(), unanswered_.end(), arrival.peer.id));
    if (arrival.reply && *arrival.reply && Digest::of(**arrival.reply) == request_.ref.digest) {
      content_ = *arrival.reply;
    }
  }

  Fetcher& fetcher_;
  Messenger& messenger_;
  FetchBlock<by> request_;
  std::vector<Peer> asked_;
  std::vector<NodeId> unanswered_;
  std::size_t search_calls_ = 0;
  SharedBytes content_;
  Replies<FetchBlock<by>> replies_;
};

Fetcher::Fetcher(Messenger& messenger, BlockStore& store, const Overlay& overlay, Router& router, const Roster& roster)
    : messenger_(messenger), store_(store), overlay_(overlay), router_(router), roster_(roster) {}

template <Lane by>
Task<Result<SharedBytes>> Fetcher::fetch(BlockRef ref) {
  if (SharedBytes own = co_await store_.read(ref)) {
    ++counters_.from_disk;
    co_return own;
  }
  Hunt<by> hunt(*this, ref);
  SharedBytes content = co_await hunt.run();
  if (!content) {
    // The last copy may have been handed to this very node meanwhile.
    content = co_await store_.read(ref);
  }
  if (!content) {
    ++counters_.failures;
    co_return failure("no copy of block {:.16} can be reached", to_string(ref.digest));
  }
  ++counters_.from_peers;
  co_return content;
}

Task<Result<SharedBytes>> Fetcher::read(BlockRef ref) {
  return fetch<Lane::urgent>(ref);
}

Task<Result<SharedBytes>> Fetcher::read_in_background(BlockRef ref) {
  return fetch<Lane::bulk>(ref);
}

std::vector<Peer> Fetcher::known_holders(Key key) const {
  std::vector<Peer> holders = overlay_.route(key).holders;
  if (const auto remembered = remembered_holders_.find(key);
      holders.empty() && remembered != remembered_holders_.end()) {
    return remembered->second;
  }
  return holders;
}

void Fetcher::remember_holders(Key key, const std::vector<Peer>& holders) {
  if (remembered_holders_.size() >= max_remembered_holders) {
    remembered_holders_.clear();
  }
  remembered_holders_[key] = holders;
}

}  // namespace trihop::dht
