#include "dht/overlays/chord/seeker.h"

#include <algorithm>

namespace trihop::dht::chord {
namespace {

/// Several times the longest path in a ring of a million machines.
constexpr std::size_t max_machines_asked = 64;

/// Enough to pass over a silent successor.
constexpr std::size_t points_in_short_answer = 2;

/// The machines that are nearer to the position than the one that answered, and that have not been asked.
std::vector<Peer> better_witnesses(const Vicinity& vicinity, const Peer& answerer, std::span<const Peer> asked) {
  std::vector<Peer> witnesses;
  for (const Point& point : vicinity.ahead) {
    if (point.machine.id == answerer.id) {
      break;
    }
    if (!point.silent && !contains(asked, point.machine.id)) {
      witnesses.push_back(point.machine);
    }
  }
  return witnesses;
}

}  // namespace

Seeker::Seeker(Messenger& messenger, Tables& tables) : messenger_(messenger), tables_(tables), service_(messenger) {
  service_.answer<Seek>([this](const Peer&, const Seek& request) { return answer(request); });
}

Vicinity Seeker::answer(const Seek& request) const {
  Vicinity vicinity{tables_.neighbourhood.points_from(request.position, Side::ahead), {}, {}};
  if (vicinity.ahead.empty()) {
    vicinity.closer = tables_.ways_to(request.position);
  } else if (request.whole_lists) {
    vicinity.behind = tables_.neighbourhood.points_from(request.position - 1, Side::behind);
  } else {
    vicinity.ahead.resize(std::min(vicinity.ahead.size(), points_in_short_answer));
  }
  return vicinity;
}

Task<Result<Vicinity>> Seeker::ask(Peer machine, Seek request) {
  if (machine.id == tables_.self.id) {
    co_return answer(request);
  }
  Result<Vicinity> vicinity = co_await messenger_.call(machine, request, tables_.parameters.call_timeout);
  if (!vicinity) {
    tables_.silences.note_no_answer(machine.id);
  }
  co_return vicinity;
}

Task<std::optional<Vicinity>> Seeker::seek(Seek request, std::vector<Peer> first) {
  std::vector<Peer> waiting(first.rbegin(), first.rend());
  std::vector<Peer> asked;
  while (!waiting.empty() && asked.size() < max_machines_asked) {
    const Peer machine = waiting.back();
    waiting.pop_back();
    if (std::find(asked.begin(), asked.end(), machine) != asked.end()) {
      continue;
    }
    asked.push_back(machine);
    Result<Vicinity> vicinity = co_await ask(machine, request);
    if (!vicinity) {
      continue;
    }
    if (!vicinity->ahead.empty() && request.whole_lists) {
      vicinity->closer = better_witnesses(*vicinity, machine, asked);
    }
    if (!vicinity->ahead.empty() && vicinity->closer.empty()) {
      co_return std::move(*vicinity);
    }
    waiting.insert(waiting.end(), vicinity->closer.rbegin(), vicinity->closer.rend());
  }
  co_return std::nullopt;
}

Task<> Seeker::keep_fingers(Random& random) {
  std::size_t turn = random.below(1 << 16);
  while (true) {
    const Instant next_round = messenger_.clock().now() + random.around(tables_.parameters.interval);
    tables_.fingers.review();
    const std::size_t slots = tables_.fingers.size();
    for (std::size_t count = std::min(slots, tables_.parameters.fingers_per_round); count > 0; --count) {
      co_await fix_finger(turn++ % slots);
    }
    for (std::size_t slot = 0; slot < slots; ++slot) {
      if (tables_.fingers.find(slot) == nullptr) {
        co_await fix_finger(slot);
      }
    }
    co_await messenger_.clock().sleep(std::max(Duration::zero(), next_round - messenger_.clock().now()));
  }
}

Task<> Seeker::fix_finger(std::size_t slot) {
  // The present finger can usually vouch for itself, in one call.
  std::vector<Peer> first{tables_.self};
  if (const Point* finger = tables_.fingers.find(slot)) {
    first.insert(first.begin(), finger->machine);
  }
  const Seek request{tables_.fingers.start_of(slot), false};
  const std::optional<Vicinity> vicinity = co_await seek(request, std::move(first));
  if (!vicinity) {
    co_return;
  }
  const auto answers = [this](const Point& point) { return !tables_.neighbourhood.is_silent(point); };
  if (const auto found = std::find_if(vicinity->ahead.begin(), vicinity->ahead.end(), answers);
      found != vicinity->ahead.end()) {
    tables_.fingers.set(slot, *found);
  }
}

}  // namespace trihop::dht::chord
