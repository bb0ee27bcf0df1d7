#include "dht/overlays/fpn/pnode.h"

#include <algorithm>

namespace trihop::dht::fpn {
namespace {

/// Long enough for a newcomer to tell its fellows that it is copying.
constexpr int intervals_between_moves = 2;

constexpr int intervals_to_trust_a_status = 30;

constexpr std::uint8_t saved_format = 1;

struct SavedTables {
  std::uint8_t format = saved_format;
  std::uint8_t digit_width = 0;
  std::vector<Prefix> anchors;
  std::vector<Region> regions;

  static auto fields(auto& self) { return std::tie(self.format, self.digit_width, self.anchors, self.regions); }
};

}  // namespace

Pnode::Pnode(const OverlayContext& context)
    : messenger(context.messenger),
      random(context.random),
      options(context.settings),
      settings(context.node),
      host_(context.host),
      tables_(messenger.clock(), self().id, options.replicas, Digits(options.digit_bits)),
      links(tables_, self().id, settings.repair_after),
      transfer_set(messenger.clock(), options.transfer_set, intervals_to_trust_a_status * settings.upkeep_interval,
                   options.even_below),
      slots(messenger.clock(), host_, options, settings) {
  status_.weight = settings.weight;
  status_.capacity = slots.capacity();
  status_.slots = slots.count();
  measure();
}

Duration Pnode::timeout() const {
  return std::clamp<Duration>(settings.repair_after / Link::misses_to_be_gone, 500ms, 1s);
}

void Pnode::hear(const Peer& peer, const Status& status) {
  if (!peer.id || peer.id == self().id || !status.is_valid()) {
    return;
  }
  tables_.widen(Digits(status.digit_width));
  status_.digit_width = static_cast<std::uint8_t>(tables_.digits().width());
  if (!status.leaving) {
    links.recall(peer.id);
  }
  if (Link* link = links.find(peer.id)) {
    link->peer = peer;
    link->status = status;
    link->ping_due |= link->is_silent();
  }
  if (!links.is_silent(peer.id)) {
    transfer_set.note({peer, status});
  }
}

void Pnode::learn(std::span<const Region> regions) {
  const std::vector<Region> held_before = tables_.held();
  if (!tables_.learn(regions)) {
    return;
  }
  measure();
  host_.share_changed();
  if (!saving_.pending()) {
    saving_ = messenger.clock().after(Duration::zero(), [this] { save(); });
  }
  correct_address();
  reclaim_places(held_before);
}

/// A node that was cut off takes over every region, with no data, and may win the merge. Its records then have
/// vacancies, which the old holders fill before strangers do.
void Pnode::reclaim_places(std::span<const Region> held_before) {
  std::vector<Region> reclaimed;
  for (const Region& old : held_before) {
    for (const Region& farewell : tables_.farewells_in(std::array{Slice{old.prefix.mask(), old.prefix.bits}})) {
      const Region* current = tables_.map().find(farewell.prefix.first());
      if (farewell.supersedes(old) && farewell.holders.size() < options.replicas && !status_.leaving &&
          (current == nullptr || *current == farewell)) {
        reclaimed.push_back(farewell.with(self()));
      }
    }
  }
  for (const Region& region : reclaimed) {
    publish(region);
  }
}

void Pnode::correct_address() {
  const auto is_misaddressed = [this](const Region& region) {
    return std::find(region.holders.begin(), region.holders.end(), self()) == region.holders.end();
  };
  std::vector<Region> corrected;
  for (const Region& region : tables_.held()) {
    if (is_misaddressed(region)) {
      corrected.push_back(region.with(self(), self().id));
    }
  }
  if (!corrected.empty()) {
    learn(corrected);
  }
}

void Pnode::publish(const Region& region) {
  const News news{region};
  for (const Peer& holder : news.region.holders) {
    if (holder.id != self().id) {
      messenger.send(holder, news);
    }
  }
  learn(std::span(&news.region, 1));
}

std::vector<Region> Pnode::jump_tables_of(Prefix prefix) const {
  std::vector<Slice> slices;
  tables_.digits().add_jump_tables(prefix, slices);
  return tables_.map().regions_in(slices);
}

bool Pnode::may_move(const Region& region) const {
  const auto is_silent = [this](const Peer& holder) { return links.is_silent(holder.id); };
  if (std::any_of(region.holders.begin(), region.holders.end(), is_silent)) {
    return false;
  }
  const auto is_copying = [this](const Peer& holder) {
    const Link* link = links.find(holder.id);
    return link != nullptr && link->status && link->status->copying;
  };
  const Instant since = tables_.map().overlapping(region.prefix).front().since;
  const bool at_rest = now() - since >= intervals_between_moves * settings.upkeep_interval &&
                       std::none_of(region.holders.begin(), region.holders.end(), is_copying);
  return at_rest || options.replicas == 1 || host_.bytes_between(region.prefix.first(), region.prefix.last()) == 0;
}

void Pnode::measure() {
  status_.copying = slots.track_arrivals();
  status_.share = 0;
  status_.longest_prefix = 0;
  status_.used = 0;
  for (const Region& region : tables_.held()) {
    status_.share += region.prefix.size();
    status_.longest_prefix = std::max(status_.longest_prefix, region.prefix.length);
    status_.used += slots.capacity() == 0 ? 0 : slots.bytes_in(region.prefix);
  }
  status_.regions = static_cast<std::uint32_t>(tables_.held().size());
  status_.digit_width = static_cast<std::uint8_t>(tables_.digits().width());
}

void Pnode::start_leaving() {
  status_.leaving = true;
  tables_.pin(tables_.anchors());
}

void Pnode::save() {
  const std::array everything{Slice{}};
  host_.save(
      encode(SavedTables{saved_format, status_.digit_width, tables_.anchors(), tables_.map().regions_in(everything)}));
}

Result<> Pnode::restore(ByteView saved) {
  if (saved.front() != saved_format) {
    return failure("it has format {}, and this version reads format {}", saved.front(), saved_format);
  }
  const std::optional<SavedTables> state = decode<SavedTables>(saved);
  if (!state || !std::all_of(state->anchors.begin(), state->anchors.end(), std::mem_fn(&Prefix::is_valid))) {
    return failure("it is damaged");
  }
  tables_.widen(Digits(state->digit_width));
  tables_.pin(state->anchors);
  tables_.unpin();
  learn(state->regions);
  return {};
}

}  // namespace trihop::dht::fpn
