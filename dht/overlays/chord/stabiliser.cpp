#include "dht/overlays/chord/stabiliser.h"

#include <algorithm>

namespace trihop::dht::chord {
namespace {

/// Changes come in bursts, and those of one burst travel together.
constexpr Duration least_news_delay = 10ms;

/// The delay doubles after this many bursts. On a lossy network each burst loses calls, which is news in its turn.
constexpr int bursts_per_doubling = 8;
constexpr int max_doublings = 6;

/// A predecessor calls in every interval. After this many without a call, it is called instead.
constexpr int quiet_intervals_allowed = 2;

std::uint64_t fingerprint_of(const Report& report) {
  std::uint64_t fingerprint = scramble(report.to + report.between.size());
  for (const Point& point : report.beyond) {
    fingerprint = scramble(fingerprint ^ point.position) + (point.silent ? 1 : 0);
  }
  return fingerprint;
}

}  // namespace

Stabiliser::Stabiliser(const OverlayContext& context, Tables& tables)
    : messenger_(context.messenger),
      random_(context.random),
      host_(context.host),
      tables_(tables),
      neighbourhood_(tables.neighbourhood),
      links_(both_sides.size() * tables.parameters.positions.size()),
      calls_(messenger_.clock()),
      service_(messenger_) {
  service_.answer<Stabilise>([this](const Peer& from, const Stabilise& request) { return answer(from, request); });
}

Task<> Stabiliser::keep_up() {
  while (true) {
    run_round();
    co_await messenger_.clock().sleep(random_.around(tables_.parameters.interval));
  }
}

void Stabiliser::introduce(Position own, Side side, const Point& other) {
  introductions_.push_back({own, side, other});
  note_change();
}

void Stabiliser::note_change() {
  if (!news_.pending()) {
    const int doublings = std::min(recent_bursts_++ / bursts_per_doubling, max_doublings);
    news_ = messenger_.clock().after(least_news_delay * (1 << doublings), [this] { send_news({}); });
  }
}

void Stabiliser::note_gone(NodeId machine) {
  tables_.silences.note_gone(machine);
  neighbourhood_.remove_if([machine](const Point& point) { return point.machine.id == machine; });
  note_change();
}

void Stabiliser::leave() {
  neighbourhood_.retire();
  untold_ = neighbourhood_.machines();
  run_round();
}

bool Stabiliser::stable() const {
  if (neighbourhood_.retired()) {
    return untold_.empty();
  }
  const auto is_sound = [this](const VirtualNode& node) {
    return neighbourhood_.is_sound(node, Side::ahead) && neighbourhood_.is_sound(node, Side::behind);
  };
  return !news_.pending() && std::all_of(links_.begin(), links_.end(), std::mem_fn(&Link::agreed)) &&
         std::all_of(neighbourhood_.nodes().begin(), neighbourhood_.nodes().end(), is_sound);
}

std::size_t Stabiliser::link_index(const VirtualNode& node, Side side) const {
  const std::vector<Position>& positions = tables_.parameters.positions;
  const auto place = std::lower_bound(positions.begin(), positions.end(), node.position) - positions.begin();
  return both_sides.size() * place + static_cast<std::size_t>(side);
}

void Stabiliser::run_round() {
  tables_.silences.prune();
  recent_bursts_ = recent_bursts_ * 3 / 4;
  if (neighbourhood_.retired()) {
    std::erase_if(untold_, [this](const Peer& machine) { return tables_.silences.is_overdue(machine.id); });
    for (const Peer& machine : untold_) {
      calls_.spawn(call(machine, {.leaving = true}));
    }
    return;
  }
  const Instant long_ago = messenger_.clock().now() - quiet_intervals_allowed * tables_.parameters.interval;
  for (const VirtualNode& node : neighbourhood_.nodes()) {
    links_[link_index(node, Side::ahead)].due = true;
    Link& back = links_[link_index(node, Side::behind)];
    back.due |= !back.agreed || back.heard < long_ago;
  }
  Outbox outbox;
  for (const Peer& machine : tables_.silences.empty() ? std::vector<Peer>() : neighbourhood_.machines()) {
    if (tables_.silences.is_silent(machine.id)) {
      outbox.try_emplace(machine);
    }
  }
  send_news(std::move(outbox));
}

void Stabiliser::send_news(Outbox outbox) {
  const std::vector<Introduction> introductions = std::exchange(introductions_, {});
  if (neighbourhood_.retired()) {
    return;
  }
  for (const VirtualNode& node : neighbourhood_.nodes()) {
    drop_overdue(node, Side::ahead);
    drop_overdue(node, Side::behind);
  }
  for (const VirtualNode& node : neighbourhood_.nodes()) {
    report_to_neighbour(node, Side::ahead, outbox);
    report_to_neighbour(node, Side::behind, outbox);
  }
  for (const Introduction& entry : introductions) {
    std::vector<Report>& reports = outbox[entry.other.machine].reports;
    const auto is_same = [&entry](const Report& other) {
      return other.from == entry.own && other.to == entry.other.position && other.side == entry.side;
    };
    if (std::none_of(reports.begin(), reports.end(), is_same)) {
      reports.push_back(report(*neighbourhood_.find(entry.own), entry.side, entry.other));
    }
  }
  for (auto& [machine, request] : outbox) {
    calls_.spawn(call(machine, std::move(request)));
  }
  if (std::exchange(revision_saved_, neighbourhood_.revision()) != neighbourhood_.revision()) {
    host_.save(tables_.save());
  }
}

void Stabiliser::report_to_neighbour(const VirtualNode& node, Side side, Outbox& outbox) {
  Link& link = links_[link_index(node, side)];
  const Point next_own = neighbourhood_.point_of(neighbourhood_.own_from(step(node.position, side), side));
  const Point* other = neighbour(node, side);
  if (other == nullptr) {
    // The whole list is silent. Predecessors find their own way here; a successor is sought backward from further on.
    link.agreed = false;
    if (side == Side::behind) {
      return;
    }
    other = tables_.fingers.nearest(node.position);
    other = other == nullptr ? &next_own : other;
  }
  Report news = report(node, side, *other);
  const std::uint64_t fingerprint = fingerprint_of(news);
  if (link.due || link.fingerprint_told != fingerprint) {
    link.due = false;
    link.fingerprint_told = fingerprint;
    outbox[other->machine].reports.push_back(std::move(news));
  }
}

/// Only a node's nearest neighbours judge it. The rest of a list is theirs to say.
void Stabiliser::drop_overdue(const VirtualNode& node, Side side) {
  if (node.list(side).empty() || !tables_.silences.is_silent(node.list(side).front().machine.id)) {
    return;
  }
  std::vector<Point> kept;
  bool passed_neighbour = false;
  for (const Point& point : node.list(side)) {
    passed_neighbour |= !tables_.silences.is_silent(point.machine.id);
    if (passed_neighbour || !tables_.silences.is_overdue(point.machine.id)) {
      kept.push_back(point);
    }
  }
  neighbourhood_.set_list(node.position, side, kept);
}

const Point* Stabiliser::neighbour(const VirtualNode& node, Side side) const {
  const auto answers = [this](const Point& point) { return !tables_.silences.is_silent(point.machine.id); };
  const auto found = std::find_if(node.list(side).begin(), node.list(side).end(), answers);
  return found == node.list(side).end() ? nullptr : &*found;
}

Report Stabiliser::report(const VirtualNode& node, Side side, const Point& other) const {
  const auto first = node.list(side).begin();
  Report report{node.position,
                other.position,
                side,
                {first, first + node.count_short_of(other.position, side)},
                neighbourhood_.points_past(node, opposite(side), other.machine.id)};
  for (Point& point : report.between) {
    point.silent = neighbourhood_.is_silent(point);
  }
  return report;
}

Task<> Stabiliser::call(Peer machine, Stabilise request) {
  Result<Stabilise> reply = co_await messenger_.call(machine, request, tables_.parameters.call_timeout);
  if (!reply && !tables_.silences.is_silent(machine.id)) {
    // One lost message is not a silence. The reports are stale by now, and the next round repeats them.
    request.reports.clear();
    reply = co_await messenger_.call(machine, request, tables_.parameters.call_timeout);
  }
  if (reply) {
    receive(machine, *reply);
    if (request.leaving) {
      std::erase(untold_, machine);
    }
  } else if (machine.id != tables_.self.id && tables_.silences.note_no_answer(machine.id)) {
    note_change();
  }
}

Stabilise Stabiliser::answer(const Peer& machine, const Stabilise& request) {
  receive(machine, request);
  Stabilise reply{.leaving = neighbourhood_.retired()};
  for (const Report& theirs : request.reports) {
    const VirtualNode* node = neighbourhood_.find(theirs.to);
    if (node == nullptr || reply.leaving) {
      reply.vacant.push_back(theirs.to);
      continue;
    }
    const Side side = opposite(theirs.side);
    reply.reports.push_back(report(*node, side, {theirs.from, machine}));
    if (const Point* nearest = neighbour(*node, side); nearest != nullptr && nearest->position == theirs.from) {
      links_[link_index(*node, side)].fingerprint_told = fingerprint_of(reply.reports.back());
    }
  }
  return reply;
}

void Stabiliser::receive(const Peer& machine, const Stabilise& message) {
  if (message.leaving && machine.id != tables_.self.id) {
    note_gone(machine.id);
  }
  if (message.leaving || neighbourhood_.retired()) {
    return;
  }
  const std::uint64_t revision = neighbourhood_.revision();
  if (tables_.silences.note_answer(machine.id)) {
    neighbourhood_.readdress(machine);
    note_change();
  }
  for (const Position position : message.vacant) {
    neighbourhood_.remove_if(
        [&](const Point& point) { return point.position == position && point.machine.id == machine.id; });
  }
  for (const Report& theirs : message.reports) {
    if (const VirtualNode* node = neighbourhood_.find(theirs.to); node != nullptr && theirs.side <= Side::behind) {
      consider(*node, machine, theirs);
    }
  }
  if (neighbourhood_.revision() != revision) {
    note_change();
  }
}

void Stabiliser::consider(const VirtualNode& node, const Peer& machine, const Report& report) {
  const Side side = opposite(report.side);
  Link& link = links_[link_index(node, side)];
  const bool sender_knows_better = try_nodes_between(node, report);
  const Point* nearest = neighbour(node, side);
  if (nearest != nullptr && gap(node.position, nearest->position, side) < gap(node.position, report.from, side)) {
    // The sender may have come past the present neighbour because it found that one silent, or has dropped it.
    const auto is_sender = [&report](const Point& point) { return point.position == report.from; };
    if (std::any_of(report.between.begin(), report.between.end(), std::mem_fn(&Point::silent)) ||
        (report.between.empty() && std::any_of(node.list(side).begin(), node.list(side).end(), is_sender))) {
      link.due = true;
      note_change();
    }
    return;
  }
  link.agreed = report.between.empty();
  if (!sender_knows_better) {
    link.heard = messenger_.clock().now();
    adopt(node, {report.from, machine}, report);
  }
}

/// Returns whether the sender knows of a node between the two that may be alive.
bool Stabiliser::try_nodes_between(const VirtualNode& node, const Report& report) {
  const Side side = opposite(report.side);
  const Point* nearest = neighbour(node, side);
  for (auto point = report.between.rbegin(); point != report.between.rend(); ++point) {
    if (point->silent) {
      continue;
    }
    if (nearest == nullptr || gap(node.position, point->position, side) < gap(node.position, nearest->position, side)) {
      introduce(node.position, side, *point);
    }
    if (!tables_.silences.is_silent(point->machine.id)) {
      return true;
    }
  }
  return false;
}

void Stabiliser::adopt(const VirtualNode& node, const Point& sender, const Report& report) {
  const Side side = opposite(report.side);
  if (const Point* displaced = neighbour(node, side); displaced != nullptr && displaced->position != sender.position) {
    introduce(node.position, side, *displaced);
  }
  const auto first = node.list(side).begin();
  std::vector<Point> list(first, first + node.count_short_of(sender.position, side));
  list.push_back(sender);
  list.insert(list.end(), report.beyond.begin(), report.beyond.end());
  neighbourhood_.set_list(node.position, side, list);
}

}  // namespace trihop::dht::chord
