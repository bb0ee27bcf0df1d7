#include "dht/consensus/ledger.h"

#include "dht/net/codec.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// A node that is further behind than these takes a snapshot.
constexpr std::size_t max_recent_decisions = 1024;
constexpr std::size_t max_recent_size = 2 * max_change_size;

/// After a failed write only a whole snapshot will do, and encoding a large one again and again would starve queries.
constexpr Duration rest_per_megabyte = 1s;

/// Holds the start of a write for as long as its task lives.
class Stopwatch {
 public:
  Stopwatch(std::optional<Instant>& since, Instant now) : since_(since) { since_ = now; }
  ~Stopwatch() { since_.reset(); }

 private:
  std::optional<Instant>& since_;
};

/// No healthy disk takes this long to sync a decision.
constexpr Duration hung_disk_span = 3s;

constexpr std::string_view frozen_excuse = "this node is giving up its history of the cluster";

}  // namespace

Ledger::Ledger(Clock& clock, Disk& disk, const DiskContents& contents, Application& application, BrokenRule broken_rule)
    : clock_(clock),
      application_(application),
      journal_(disk, contents),
      broken_rule_(broken_rule),
      writes_(clock),
      changed_(clock) {}

Result<> Ledger::open(Journal::Contents stored) {
  if (Result<> restored = application_.restore(stored.snapshot.application); !restored) {
    return restored;
  }
  lineage_ = std::move(stored.snapshot.lineage);
  charter_ = std::move(stored.snapshot.charter);
  bool found_unreadable = false;
  const std::vector<Step> steps = steps_among(stored.decisions, found_unreadable);
  if (steps.size() < stored.decisions.size()) {
    return failure(
        "stored catalog decision {} is damaged, or of a later release; run that, or join the cluster again with an "
        "empty data folder",
        position() + 1 + steps.size());
  }
  for (const Step& step : steps) {
    apply(step);
  }
  return {};
}

Snapshot Ledger::snapshot() const {
  return {position(), charter_, application_.snapshot(), lineage_};
}

std::optional<Decision> Ledger::read(ByteView decision) const {
  std::optional<Decision> decoded = decode<Decision>(decision);
  if (!decoded || decoded->change.application.empty() || application_.can_read(decoded->change.application)) {
    return decoded;
  }
  if (broken_rule_ == BrokenRule::stop_at_unknown_edit) {
    decoded->change.application.clear();
    return decoded;
  }
  return std::nullopt;
}

SharedBytes Ledger::decision_at(Position wanted) const {
  if (wanted > position() || position() - wanted >= recent_.size()) {
    return nullptr;
  }
  return recent_[recent_.size() - 1 - (position() - wanted)];
}

Task<> Ledger::learn(Position first, std::vector<SharedBytes> decisions) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (freezes_ > 0 || first > position() + 1 || position() + 1 - first >= decisions.size()) {
    co_return;
  }
  decisions.erase(decisions.begin(), decisions.begin() + static_cast<std::ptrdiff_t>(position() + 1 - first));
  bool found_unreadable = false;
  const std::vector<Step> steps = steps_among(decisions, found_unreadable);
  decisions.resize(steps.size());
  for (const Step& step : steps) {
    journal_.require_level(step.decision.change.new_level.value_or(first_level));
  }
  if (!steps.empty() && !is_resting()) {
    Task<Result<>> append = journal_.append(position() + 1, decisions, [this] { return snapshot(); });
    static_cast<void>(co_await store(std::move(append)));
  }
  for (const Step& step : steps) {
    apply(step);
  }
  if (found_unreadable || !steps.empty()) {
    set_stalled(found_unreadable);
    changed_.notify();
  }
}

Task<Result<>> Ledger::install(Snapshot snapshot) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (freezes_ > 0) {
    co_return failure(frozen_excuse);
  }
  if (snapshot.charter.cluster_id != charter_.cluster_id) {
    co_return failure("the snapshot is of another cluster");
  }
  if (snapshot.position <= position()) {
    co_return {};
  }
  if (!snapshot.lineage.includes(lineage_.last)) {
    co_return failure("the snapshot is of another history of the cluster");
  }
  if (!application_.can_restore(snapshot.application)) {
    set_stalled(true);
    co_return failure("this program cannot read the cluster's catalog");
  }
  Task<Result<>> write = journal_.rewrite(snapshot, {});
  static_cast<void>(co_await store(std::move(write)));
  static_cast<void>(application_.restore(snapshot.application));
  lineage_ = std::move(snapshot.lineage);
  charter_ = std::move(snapshot.charter);
  last_author_ = 0;
  recent_.clear();
  recent_size_ = 0;
  set_stalled(false);
  announce_charter();
  changed_.notify();
  co_return {};
}

Task<Result<>> Ledger::prepare_for(Level level) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (journal_.stored_level() >= level) {
    co_return {};
  }
  journal_.require_level(level);
  co_return co_await rewrite();
}

Task<Result<>> Ledger::abandon_for(Snapshot snapshot, DiskBatch also) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (!application_.can_restore(snapshot.application)) {
    co_return failure("this program cannot read the other history's catalog");
  }
  Task<Result<>> write = journal_.rewrite(snapshot, std::move(also));
  co_return co_await store(std::move(write));
}

void Ledger::note_unreadable() {
  set_stalled(true);
}

Task<> Ledger::flush() {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
}

Task<Result<>> Ledger::make_durable() {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (journal_.complete() && freezes_ == 0) {
    co_return {};
  }
  co_return co_await rewrite();
}

bool Ledger::can_write() const {
  return !disk_error_ && !stalled_ && !(writing_since_ && clock_.now() - *writing_since_ > hung_disk_span);
}

Task<Result<>> Ledger::rewrite() {
  if (freezes_ > 0) {
    co_return failure(frozen_excuse);
  }
  if (is_resting()) {
    co_return tl::unexpected(*disk_error_);
  }
  Task<Result<>> write = journal_.rewrite(snapshot(), {});
  co_return co_await store(std::move(write));
}

std::vector<Ledger::Step> Ledger::steps_among(std::span<const SharedBytes> decisions, bool& found_unreadable) const {
  std::vector<Step> steps;
  Milestone before = lineage_.last;
  for (const SharedBytes& encoded : decisions) {
    std::optional<Decision> decision = encoded ? read(*encoded) : std::nullopt;
    if (!decision || decision->parent != before.hash) {
      found_unreadable = encoded && !decision;
      break;
    }
    before = decision->milestone(before.position + 1, *encoded);
    steps.push_back({encoded, std::move(*decision), before});
  }
  return steps;
}

void Ledger::apply(const Step& step) {
  const Change& change = step.decision.change;
  lineage_.advance(step.milestone, change.is_write());
  if (change.recovery) {
    lineage_.note_recovery(*change.recovery);
  }
  recent_.push_back(step.encoded);
  recent_size_ += step.encoded->size();
  while (recent_.size() > max_recent_decisions || recent_size_ > max_recent_size) {
    recent_size_ -= recent_.front()->size();
    recent_.pop_front();
  }

  last_author_ = step.decision.author;
  if (!change.application.empty()) {
    application_.apply(change.application, position());
  }
  if (change.changes_charter()) {
    charter_.apply(change);
    announce_charter();
  }
}

void Ledger::set_stalled(bool stalled) {
  if (std::exchange(stalled_, stalled) == stalled) {
    return;
  }
  if (stalled) {
    log::error("the catalog goes on after decision {} in a way that this program cannot read; upgrade it", position());
  }
  on_stall_changed();
}

Task<Result<>> Ledger::store(Task<Result<>> write) {
  const Stopwatch stopwatch(writing_since_, clock_.now());
  const Result<> written = co_await write;
  next_attempt_ = clock_.now() + static_cast<int>(journal_.snapshot_size() >> 20) * rest_per_megabyte;
  if (!written && !disk_error_) {
    log::error("cannot store the catalog: {}; this node goes on answering, and takes no part in writes",
               written.error());
  }
  disk_error_ = written ? std::nullopt : std::optional(written.error());
  co_return written;
}

void Ledger::announce_charter() const {
  if (on_charter_changed) {
    on_charter_changed();
  }
}

}  // namespace trihop::dht
