#pragma once

#include <deque>
#include <functional>

#include "dht/consensus/journal.h"
#include "dht/level.h"
#include "dht/runtime/turns.h"

namespace trihop::dht {

/// This node's copy of the catalog: the state that the decisions so far have made. A decision is synced before it takes
/// effect, so a restart never goes back. If the disk fails it takes effect all the same, so that answers stay current.
class Ledger {
 public:
  /// The rest of the catalog, which this layer does not read.
  class Application {
   public:
    virtual ~Application() = default;

    /// Must give the same result on every node.
    virtual void apply(ByteView change, Position position) = 0;

    virtual Bytes snapshot() const = 0;

    /// No bytes stand for a new cluster. A failure changes nothing.
    virtual Result<> restore(ByteView snapshot) = 0;
  };

  Ledger(Clock& clock, Disk& disk, const DiskContents& contents, Application& application);

  /// Takes up what the disk held. Call it once, first.
  Result<> open(Journal::Contents stored);

  Position position() const { return position_; }
  const Charter& charter() const { return charter_; }
  Level level() const { return first_level; }
  Snapshot snapshot() const;

  /// Who wrote the latest decision; zero if that is not known.
  std::uint64_t last_author() const { return last_author_; }

  /// A recent decision, or null.
  SharedBytes decision_at(Position position) const;

  /// Applies those of the decisions, numbered from `first`, that are next. The rest are ignored.
  Task<> learn(Position first, std::vector<SharedBytes> decisions);

  /// Jumps to the snapshot, if it is ahead.
  Task<Result<>> install(Snapshot snapshot);

  /// Waits for what is being learnt.
  Task<> flush();

  /// Succeeds once the present position is on disk.
  Task<Result<>> make_durable();

  /// Why the disk refused the latest write of the catalog, if it did.
  const std::optional<std::string>& disk_error() const { return disk_error_; }

  bool is_writing() const { return writing_since_.has_value(); }

  /// False while the disk refuses writes, or hangs.
  bool can_write() const;

  Signal& changed() { return changed_; }

  /// Called from within each change of the charter.
  std::function<void()> on_charter_changed;

 private:
  void apply(const SharedBytes& encoded);
  Task<Result<>> store(Task<Result<>> write);
  bool is_resting() const { return disk_error_ && clock_.now() < next_attempt_; }
  void announce_charter() const;

  Clock& clock_;
  Application& application_;
  Journal journal_;
  Position position_ = 0;
  Charter charter_;
  std::uint64_t last_author_ = 0;
  std::deque<SharedBytes> recent_;
  std::size_t recent_size_ = 0;
  std::optional<std::string> disk_error_;
  std::optional<Instant> writing_since_;
  Instant next_attempt_;
  Turns writes_;
  Signal changed_;
};

}  // namespace trihop::dht
