#include "dht/membership/level_rise.h"

#include "dht/net/replies.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// Preparing writes the whole catalog.
constexpr Duration level_question_timeout = 5s;

constexpr std::size_t max_laggards_named = 10;

}  // namespace

struct LevelRise::Report {
  Level highest = 0;

  static auto numbered(auto& self) { return std::tuple(ignorable<1>(self.highest)); }
};

struct LevelRise::Ask {
  static constexpr MessageType type = message_type(Family::membership, 2);
  using Reply = Report;

  /// If set, it is answered only once the store is closed to programs that lack this level.
  std::optional<Level> prepare_for;

  static auto numbered(auto& self) { return std::tuple(essential<1>(self.prepare_for)); }
};

LevelRise::LevelRise(Messenger& messenger, Random& random, Consensus& consensus, Level highest, Duration interval)
    : messenger_(messenger),
      random_(random),
      consensus_(consensus),
      highest_(highest),
      interval_(interval),
      service_(messenger) {
  if (highest_ > first_level) {
    service_.serve(this, &LevelRise::on_ask);
  }
}

Task<> LevelRise::run() {
  while (consensus_.ledger.level() < highest_) {
    if (consensus_.ledger.charter().is_keeper(messenger_.self().id)) {
      co_await try_to_rise();
    }
    co_await messenger_.clock().sleep(random_.around(interval_));
  }
}

Task<Result<>> LevelRise::prepare(std::vector<Peer> nodes) {
  std::vector<Peer> behind = co_await find_behind(nodes, false);
  if (behind.empty()) {
    behind = co_await find_behind(std::move(nodes), true);
  }
  if (behind.empty()) {
    co_return {};
  }
  laggard_ = behind.front().id;
  std::string names;
  for (std::size_t i = 0; i < std::min(behind.size(), max_laggards_named); ++i) {
    names += (i == 0 ? "" : ", ") + to_string(behind[i].address);
  }
  co_return failure("this needs level {}, and these nodes run an older release or cannot store it: {}{}", highest_,
                    names, behind.size() > max_laggards_named ? " and more" : "");
}

Task<Result<LevelRise::Report>> LevelRise::on_ask(Peer /*from*/, Ask ask) {
  if (ask.prepare_for && *ask.prepare_for <= highest_) {
    if (const Result<> prepared = co_await consensus_.ledger.prepare_for(*ask.prepare_for); !prepared) {
      co_return tl::unexpected(prepared.error());
    }
  }
  const Report report{highest_};
  co_return report;
}

Task<std::vector<Peer>> LevelRise::find_behind(std::vector<Peer> nodes, bool prepare) {
  Ask ask;
  if (prepare) {
    ask.prepare_for = highest_;
  }
  Replies<Ask> replies(messenger_);
  replies.ask_all(nodes, ask, level_question_timeout);
  std::vector<Peer> behind;
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (!arrival.reply || arrival.reply->highest < highest_) {
      behind.push_back(arrival.peer);
    }
  }
  co_return behind;
}

Task<> LevelRise::try_to_rise() {
  const Charter& charter = consensus_.ledger.charter();
  if (charter.members.contains(laggard_)) {
    std::vector<Peer> behind(1, consensus_.roster.peer(laggard_));
    behind = co_await find_behind(std::move(behind), false);
    if (!behind.empty()) {
      co_return;
    }
  }
  std::vector<Peer> members = consensus_.roster.others();
  members.push_back(messenger_.self());
  if (const Result<> prepared = co_await prepare(members); !prepared) {
    co_return;
  }
  Proposer::Draft draft = [this, &charter, &members]() -> Result<Change> {
    const auto is_prepared = [&members](const auto& member) { return contains(members, member.first); };
    if (charter.level >= highest_ || !std::all_of(charter.members.begin(), charter.members.end(), is_prepared)) {
      return failure("the level is raised, or the roster has changed");
    }
    return Change{.new_level = highest_};
  };
  if (const Result<> raised = co_await consensus_.proposer.commit(std::move(draft)); raised) {
    log::info("every member has been upgraded, so the cluster is now at level {}", highest_);
  }
}

}  // namespace trihop::dht
