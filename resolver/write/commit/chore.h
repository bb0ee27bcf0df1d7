#pragma once

#include "resolver/write/commit/stewards.h"

namespace trihop::resolver {

enum class ChoreKind : uint8_t { notify, refresh };

template <ChoreKind kind>
struct DoChore {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::transfers, static_cast<uint8_t>(kind));
  using Reply = dht::Done;

  wire::Name apex;

  /// A run that has already begun will not do.
  bool is_urgent = false;

  static auto fields(auto& self) { return std::tie(self.apex, self.is_urgent); }
};

/// Work that one node does for the whole cluster, zone by zone. Every node keeps each zone's due time, and whoever has
/// done the work tells the others, who put theirs off. A node on which the time passes unheard asks the zone's steward,
/// who may by then be another. So no death leaves the work undone, and at worst it is done twice.
template <ChoreKind kind>
class Chore {
 public:
  /// A node has this long to do the work before others ask after it, and they ask again as often.
  static constexpr dht::Duration grace = std::chrono::seconds(2);

  /// Zones that this node works on at once.
  static constexpr size_t max_running = 16;

  /// Runs with no due time set for the zone, and may set one.
  using Work = std::function<dht::Task<>(wire::Name apex)>;

  Chore(dht::Messenger& messenger, Stewards& stewards, Work work);

  /// Makes the work due within this time, unless it is due sooner.
  void due_in(const wire::Name& apex, dht::Duration delay);

  /// Has a run begin as soon as can be. put_off() does not take this back.
  void hurry(const wire::Name& apex);

  /// Clears the due time.
  void put_off(const wire::Name& apex);

 private:
  struct Entry {
    explicit Entry(dht::Clock& clock) : changed(clock) {}

    std::optional<dht::Instant> due;
    bool is_urgent = false;

    /// Another node takes this one for the steward.
    bool is_ordered = false;
    bool is_running = false;
    dht::Signal changed;
  };

  Entry& entry_of(const wire::Name& apex);
  void on_order(const DoChore<kind>& order);
  dht::Task<> attend(wire::Name apex, Entry& entry);
  dht::Task<> have_done(const wire::Name& apex, Entry& entry);
  dht::Task<> run(const wire::Name& apex, Entry& entry);
  dht::Task<> await_room();

  dht::Messenger& messenger_;
  dht::Clock& clock_;
  Stewards& stewards_;
  Work work_;

  /// A zone is here for as long as a task attends to it.
  std::map<wire::Name, Entry> entries_;
  dht::Turns line_;
  size_t running_ = 0;
  dht::Signal run_ended_;
  dht::Scope tasks_;
  dht::Service service_;
};

}  // namespace trihop::resolver
