#include "resolver/query/answer/name_search.h"

namespace trihop::resolver {
namespace {

std::optional<NameEntry> find_existing(ZoneReader& zone, wire::NameView name) {
  const auto entry = zone.find(zone.relative(name));
  return entry && entry->is_only_hashed_owner() ? std::nullopt : entry;
}

/// Visits each ancestor in turn. One whose bucket is not at hand passes for an empty non-terminal, so that the buckets
/// of all of them are asked for together.
NameMatch walk_down(ZoneReader& zone, wire::NameView name, wire::RrType type) {
  const ZoneRoot& root = zone.root();
  std::array<uint8_t, wire::max_label_count> label_offsets;
  size_t labels_left = 0;
  for (size_t offset = 0; offset < zone.relative(name).size(); offset += name.data()[offset] + 1) {
    label_offsets[labels_left++] = offset;
  }
  wire::NameView reached = wire::NameView::trusted(name.wire().last(zone.apex().size()));
  std::optional<NameEntry> entry = root.dname_count > 0 ? std::optional(zone.apex_entry()) : std::nullopt;
  for (size_t depth = 1; labels_left > 0; ++depth) {
    if (root.dname_count > 0 && entry && entry->find(wire::RrType::dname)) {
      return {NameMatch::Kind::dname, reached, *entry};
    }
    const auto below = wire::NameView::trusted(name.wire().subspan(label_offsets[--labels_left]));
    entry = depth < root.names_by_depth.size() ? find_existing(zone, below) : std::nullopt;
    if (!entry) {
      return {NameMatch::Kind::absent, reached};
    }
    reached = below;
    if (entry->find(wire::RrType::ns) && (labels_left > 0 || type != wire::RrType::ds)) {
      return {NameMatch::Kind::cut, reached, *entry};
    }
  }
  return {NameMatch::Kind::exact, reached, *entry};
}

}  // namespace

NameMatch search_name(ZoneReader& zone, wire::NameView name, wire::RrType type) {
  const ZoneRoot& root = zone.root();
  const size_t depth = depth_of(zone.relative(name));
  if (depth == 0 || (root.cut_count == 0 && root.dname_count == 0)) {
    if (const auto entry = depth < root.names_by_depth.size() ? find_existing(zone, name) : std::nullopt) {
      return {NameMatch::Kind::exact, name, *entry};
    }
    if (depth == 0 || (root.wildcard_count == 0 && !root.is_signed)) {
      return {NameMatch::Kind::absent, zone.apex()};
    }
  }
  const NameMatch match = walk_down(zone, name, type);
  if (match.kind == NameMatch::Kind::absent && root.wildcard_count > 0) {
    wire::NameBuffer buffer;
    if (const auto wildcard = find_existing(zone, wildcard_below(match.reached, buffer))) {
      return {NameMatch::Kind::wildcard, match.reached, *wildcard};
    }
  }
  return match;
}

wire::NameView wildcard_below(wire::NameView parent, wire::NameBuffer& buffer) {
  static constexpr std::array<uint8_t, 2> asterisk = {1, '*'};
  return to_absolute(asterisk, parent, buffer).value_or(parent);
}

}  // namespace trihop::resolver
