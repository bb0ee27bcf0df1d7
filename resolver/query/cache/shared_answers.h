#pragma once

#include "dht/hot_spots/hot_spots.h"
#include "resolver/query/cache/flush_log.h"
#include "resolver/query/cache/memory_share.h"

namespace trihop::resolver {

/// Where answers come from when no cache has them.
class AnswerOrigin {
 public:
  virtual ~AnswerOrigin() = default;

  virtual bool covers(const OutsideQuestion& question) const = 0;

  /// A response from keep_relevant, or a SERVFAIL that any node would get. Fails if no server could be reached, which
  /// may be this node's trouble alone. Must end in bounded time.
  virtual dht::Task<wire::Result<wire::Message>> fetch(OutsideQuestion question) = 0;
};

struct AnswerCounters {
  /// Questions that this node's cache could not answer.
  uint64_t misses = 0;
  uint64_t refreshes = 0;
  uint64_t stale_answers = 0;

  /// Questions that this node took upstream, and those among them that it did because the home was slow or gone.
  uint64_t fetches = 0;
  uint64_t fetches_past_home = 0;
};

/// The cache of outside answers that the cluster shares. The hash of a name picks its home node, which alone asks the
/// origin, and the nodes on the way keep the answer for what is left of its TTL.
class SharedAnswers final : public dht::ItemSource {
 public:
  /// Passing over a home costs a second upstream query, so a busy moment must not be taken for death. A home that is
  /// alive but has no answer within the limit may have lost its upstream, and the asking node then tries its own.
  static constexpr dht::LookupPolicy policy{
      .only_at_home = true, .least_patience = std::chrono::milliseconds(75), .time_limit = std::chrono::seconds(2)};

  // The timers of RFC 8767 5: how long an expired answer is kept, how long a client waits before it is given one, and
  // for how long after that clients do not wait at all.
  static constexpr dht::Duration max_staleness = std::chrono::hours(24);
  static constexpr dht::Duration stale_after = std::chrono::milliseconds(1500);
  static constexpr dht::Duration stale_period = std::chrono::seconds(stale_ttl);

  /// How long a failure is remembered (RFC 9520 3.2).
  static constexpr dht::Duration failure_lifetime = std::chrono::seconds(2);

  /// Questions that are being resolved at once, though their clients may have been answered or have given up.
  static constexpr size_t max_under_way = 8192;

  /// With no origin, this node only passes other nodes' lookups on.
  SharedAnswers(dht::Clock& clock, dht::HotSpots& hot_spots, AnswerCache& cache, MemoryShare& memory,
                AnswerOrigin* origin);

  static dht::Item item_for(const OutsideQuestion& question);

  /// For a question that the origin covers. The response is SERVFAIL if there is no answer, not even a stale one.
  dht::Task<wire::Message> get(OutsideQuestion question);

  /// Drops this node's answers for the name and those below it, and counts them.
  size_t flush(const wire::Name& name);

  const AnswerCounters& counters() const { return counters_; }

 private:
  struct Outcome {
    dht::Copy copy;

    /// A failure that other nodes need not share.
    bool is_unreachable = false;
  };
  using Pending = dht::Future<Outcome>;

  /// Work by question, done once however many wait.
  struct UnderWay {
    std::map<dht::Bytes, std::pair<uint64_t, Pending>> by_question;
    uint64_t started = 0;
  };
  using Work = dht::Task<Outcome> (SharedAnswers::*)(OutsideQuestion);

  std::optional<dht::Copy> cached(const dht::Item& item, Purpose purpose) override;
  bool is_sound(const dht::Item& item, const dht::Copy& copy) const override;
  void keep(const dht::Item& item, const dht::Copy& copy) override;
  bool can_produce(const dht::Item& item) const override;
  dht::Task<std::optional<dht::Copy>> produce(dht::Item item) override;

  dht::Task<Outcome> await_or_serve_stale(UnderWay& under_way, Work work, OutsideQuestion question);
  Pending start(UnderWay& under_way, Work work, const OutsideQuestion& question);
  dht::Task<> finish(UnderWay& under_way, Work work, OutsideQuestion question, uint64_t serial, Pending pending);
  dht::Task<Outcome> look_up(OutsideQuestion question);
  dht::Task<Outcome> fetch(OutsideQuestion question);

  void store(const OutsideQuestion& question, const Outcome& outcome);
  CachedAnswer* last_good_answer(const OutsideQuestion& question);
  Outcome stale_outcome(const CachedAnswer& answer) const;
  Outcome unreachable(const OutsideQuestion& question, std::string_view why) const;

  dht::Clock& clock_;
  dht::HotSpots& hot_spots_;
  AnswerCache& cache_;
  MemoryShare& memory_;
  AnswerOrigin* origin_;
  FlushLog flushes_;
  AnswerCounters counters_;
  UnderWay lookups_;
  UnderWay fetches_;
  dht::Scope work_;
};

/// A SERVFAIL response that says why.
wire::Message failure_response(const OutsideQuestion& question, wire::EdeCode code, std::string_view why);

}  // namespace trihop::resolver
