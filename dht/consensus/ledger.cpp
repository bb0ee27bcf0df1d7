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

bool is_readable(const SharedBytes& decision) {
  return decision && decode<Decision>(*decision);
}

}  // namespace

Ledger::Ledger(Clock& clock, Disk& disk, const DiskContents& contents, Application& application)
    : clock_(clock), application_(application), journal_(disk, contents), writes_(clock), changed_(clock) {}

Result<> Ledger::open(Journal::Contents stored) {
  if (!std::all_of(stored.decisions.begin(), stored.decisions.end(), is_readable)) {
    return failure("a stored catalog decision is damaged; join the cluster again with an empty data folder");
  }
  if (Result<> restored = application_.restore(stored.snapshot.application); !restored) {
    return restored;
  }
  position_ = stored.snapshot.position;
  charter_ = std::move(stored.snapshot.charter);
  for (const SharedBytes& decision : stored.decisions) {
    apply(decision);
  }
  return {};
}

Snapshot Ledger::snapshot() const {
  return {position_, charter_, application_.snapshot()};
}

SharedBytes Ledger::decision_at(Position position) const {
  if (position > position_ || position_ - position >= recent_.size()) {
    return nullptr;
  }
  return recent_[recent_.size() - 1 - (position_ - position)];
}

Task<> Ledger::learn(Position first, std::vector<SharedBytes> decisions) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (first > position_ + 1 || position_ + 1 - first >= decisions.size() ||
      !std::all_of(decisions.begin(), decisions.end(), is_readable)) {
    co_return;
  }
  decisions.erase(decisions.begin(), decisions.begin() + static_cast<std::ptrdiff_t>(position_ + 1 - first));
  if (!is_resting()) {
    Task<Result<>> append = journal_.append(position_ + 1, decisions, [this] { return snapshot(); });
    static_cast<void>(co_await store(std::move(append)));
  }
  for (const SharedBytes& decision : decisions) {
    apply(decision);
  }
  changed_.notify();
}

Task<Result<>> Ledger::install(Snapshot snapshot) {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (snapshot.charter.cluster_id != charter_.cluster_id) {
    co_return failure("the snapshot is of another cluster");
  }
  if (snapshot.position <= position_) {
    co_return {};
  }
  static_cast<void>(co_await store(journal_.rewrite(snapshot)));
  if (const Result<> restored = application_.restore(snapshot.application); !restored) {
    const Snapshot present = this->snapshot();
    static_cast<void>(co_await store(journal_.rewrite(present)));
    co_return restored;
  }
  position_ = snapshot.position;
  charter_ = std::move(snapshot.charter);
  last_author_ = 0;
  recent_.clear();
  recent_size_ = 0;
  announce_charter();
  changed_.notify();
  co_return {};
}

Task<> Ledger::flush() {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
}

Task<Result<>> Ledger::make_durable() {
  Turns::Ticket ticket(writes_);
  co_await ticket.turn();
  if (journal_.complete()) {
    co_return {};
  }
  if (is_resting()) {
    co_return tl::unexpected(*disk_error_);
  }
  const Snapshot present = snapshot();
  co_return co_await store(journal_.rewrite(present));
}

bool Ledger::can_write() const {
  return !disk_error_ && !(writing_since_ && clock_.now() - *writing_since_ > hung_disk_span);
}

void Ledger::apply(const SharedBytes& encoded) {
  ++position_;
  recent_.push_back(encoded);
  recent_size_ += encoded->size();
  while (recent_.size() > max_recent_decisions || recent_size_ > max_recent_size) {
    recent_size_ -= recent_.front()->size();
    recent_.pop_front();
  }

  const Decision decision = decode<Decision>(*encoded).value();
  last_author_ = decision.author;
  if (!decision.change.application.empty()) {
    application_.apply(decision.change.application, position_);
  }
  if (decision.change.roster) {
    charter_.apply(*decision.change.roster);
    announce_charter();
  }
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
