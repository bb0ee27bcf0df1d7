#pragma once

#include <deque>
#include <functional>

#include "dht/consensus/journal.h"
#include "dht/runtime/broken_rule.h"
#include "dht/runtime/turns.h"

namespace trihop::dht {

/// This node's copy of the catalog: the state that the decisions so far have made. A decision is synced before it takes
/// effect, so a restart never goes back. If the disk fails it takes effect all the same, so that answers stay current.
/// A decision that this program cannot read is never passed over: the ledger stalls before it.
class Ledger {
 public:
  /// The rest of the catalog, which this layer does not read.
  class Application {
   public:
    virtual ~Application() = default;

    /// Whether this program knows all that the change holds. It must not depend on the state.
    virtual bool can_read(ByteView change) const = 0;

    /// Must give the same result on every node.
    virtual void apply(ByteView change, Position position) = 0;

    virtual Bytes snapshot() const = 0;

    virtual bool can_restore(ByteView snapshot) const = 0;

    /// No bytes stand for a new cluster. A failure changes nothing.
    virtual Result<> restore(ByteView snapshot) = 0;
  };

  Ledger(Clock& clock, Disk& disk, const DiskContents& contents, Application& application, BrokenRule broken_rule);

  /// Takes up what the disk held. Call it once, first.
  Result<> open(Journal::Contents stored);

  Position position() const { return lineage_.last.position; }
  Level level() const { return charter_.level; }
  const Charter& charter() const { return charter_; }
  const Lineage& lineage() const { return lineage_; }
  Snapshot snapshot() const;

  /// Who wrote the latest decision; zero if that is not known.
  std::uint64_t last_author() const { return last_author_; }

  /// Nothing unless this program knows all of it.
  std::optional<Decision> read(ByteView decision) const;

  /// A recent decision, or null.
  SharedBytes decision_at(Position position) const;

  /// Applies those of the decisions, numbered from `first`, that are next in this history. The rest are ignored.
  Task<> learn(Position first, std::vector<SharedBytes> decisions);

  /// Jumps to the snapshot, if it is ahead. Fails if it is of another history.
  Task<Result<>> install(Snapshot snapshot);

  /// Keeps programs that lack the level from ever opening this node's store.
  Task<Result<>> prepare_for(Level level);

  /// While one of these lasts the ledger takes in nothing, and its keeper does not vote. flush() after making it.
  class Freeze {
   public:
    explicit Freeze(Ledger& ledger) : freezes_(++ledger.freezes_) {}
    Freeze(const Freeze&) = delete;
    ~Freeze() { --freezes_; }

   private:
    int& freezes_;
  };

  /// Stores another history in place of this one, with the changes in `also`, for the node's next start. The ledger
  /// must be frozen, and stay so if this succeeds.
  Task<Result<>> abandon_for(Snapshot snapshot, DiskBatch also);

  /// Whether the cluster has gone on to something that this program cannot read.
  bool is_stalled() const { return stalled_; }
  void note_unreadable();

  /// Waits for what is being learnt.
  Task<> flush();

  /// Succeeds once the present position is on disk.
  Task<Result<>> make_durable();

  /// Why the disk refused the latest write of the catalog, if it did.
  const std::optional<std::string>& disk_error() const { return disk_error_; }

  bool is_writing() const { return writing_since_.has_value(); }

  /// False while the disk refuses writes or hangs, and while the ledger is stalled.
  bool can_write() const;

  Signal& changed() { return changed_; }

  /// Called from within each change of the charter.
  std::function<void()> on_charter_changed;

  /// Called when is_stalled() has changed.
  std::function<void()> on_stall_changed = [] {};

 private:
  struct Step {
    SharedBytes encoded;
    Decision decision;
    Milestone milestone;
  };

  /// The first few of the decisions: those that can be read, and follow the present state and each other.
  std::vector<Step> steps_among(std::span<const SharedBytes> decisions, bool& found_unreadable) const;
  void apply(const Step& step);
  void set_stalled(bool stalled);

  /// For the holder of the turn to write.
  Task<Result<>> rewrite();
  Task<Result<>> store(Task<Result<>> write);
  bool is_resting() const { return disk_error_ && clock_.now() < next_attempt_; }
  void announce_charter() const;

  Clock& clock_;
  Application& application_;
  Journal journal_;
  BrokenRule broken_rule_;
  Lineage lineage_;
  Charter charter_;
  std::uint64_t last_author_ = 0;
  std::deque<SharedBytes> recent_;
  std::size_t recent_size_ = 0;
  bool stalled_ = false;
  int freezes_ = 0;
  std::optional<std::string> disk_error_;
  std::optional<Instant> writing_since_;
  Instant next_attempt_;
  Turns writes_;
  Signal changed_;
};

}  // namespace trihop::dht
