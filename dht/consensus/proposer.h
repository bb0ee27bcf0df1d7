#pragma once

#include <functional>

#include "dht/consensus/announcer.h"
#include "dht/consensus/follower.h"
#include "dht/runtime/broken_rule.h"
#include "dht/runtime/random.h"

namespace trihop::dht {

/// Ends the message of every failed write that may take effect all the same. Any other failure has changed nothing.
constexpr std::string_view outcome_unknown = "the change may still take effect";

struct Verdict {
  enum class Fate : std::uint8_t {
    decided,
    /// The draft failed against the latest state.
    withdrawn,
    /// Too few keepers answered, and the change will never take effect.
    refused,
    /// Contact was lost after some keepers may have accepted it.
    unknown,
  };

  Fate fate = Fate::refused;

  /// Unless decided: why, for the user.
  std::string reason;

  /// If decided: ready when every reachable member serves the change. This node already does.
  std::optional<Future<Done>> visible;
};

/// Gets this node's changes to the catalog decided, one at a time. Any node may propose; those that collide back off.
class Proposer {
 public:
  /// Makes a change from the ledger's present state, or fails to withdraw it. It is called again whenever another
  /// decision gets in first, so what it has tested still holds when its change applies.
  using Draft = std::function<Result<Change>()>;

  Proposer(Messenger& messenger, Random& random, Ledger& ledger, const Roster& roster, Follower& follower,
           Announcer& announcer, BrokenRule broken_rule);

  Task<Verdict> propose(Draft draft);

  /// Proposes, and waits until the change is visible.
  Task<Result<>> commit(Draft draft);

  /// Brings the ledger up to every write acknowledged before this call. Fails where writes would: without most keepers.
  Task<Result<>> refresh();

  /// Gets some decision made at the position, so that a vote left open there is either chosen or void.
  Task<Result<>> close(Position position);

 private:
  /// The effort to get one value chosen at one position.
  struct Campaign {
    Position position = 0;
    Bytes value;
    std::uint64_t round = 0;
    bool exposed = false;
    std::string last_error;
  };

  Task<> run(Campaign& campaign, Instant deadline);
  Task<> try_ballot(Campaign& campaign);
  Task<std::optional<Tally<Bytes>>> poll(Campaign& campaign, const AskKeeper& ask);
  Task<Result<Sounding>> sound_keepers();
  std::uint64_t author() const;
  bool take_round_zero(Position position);
  Duration round_trips(int count) const;
  std::string no_majority(const std::string& last_error) const;

  Messenger& messenger_;
  Clock& clock_;
  Random& random_;
  Ledger& ledger_;
  const Roster& roster_;
  Follower& follower_;
  Announcer& announcer_;
  BrokenRule broken_rule_;
  std::uint64_t run_;
  std::uint64_t serial_ = 0;
  Position round_zero_used_at_ = 0;
  Instant last_majority_at_;
  bool others_waiting_ = false;
  Turns proposals_;
};

}  // namespace trihop::dht
