#include "dht/overlays/chord/parameters.h"

#include <algorithm>
#include <cmath>

#include "dht/net/messenger.h"
#include "dht/runtime/log.h"

namespace trihop::dht::chord {
namespace {

constexpr OverlayOption virtual_nodes_option{
    "virtual-nodes", "12", "Places on the ring for each unit of weight; more share the keys more evenly", "", 1, 256};
constexpr OverlayOption successors_option{
    "successors", "8", "Machines in a successor list; the ring stays whole if fewer in a row fail", "", 1, 64};
constexpr OverlayOption fingers_option{
    "fingers-per-round", "2", "Fingers that a machine looks up again in each upkeep interval", "", 1, 1024};
constexpr OverlayOption lookup_option{
    "lookup", "iterative", "Whether the asking node calls each hop, or each hop calls the next", "iterative|recursive"};
constexpr OverlayOption shortcuts_option{
    "shortcuts", "on", "Route by the lists of neighbours too; off routes by fingers alone, as the paper does",
    "on|off"};

/// Far above any round trip, and short enough that a hung machine is soon passed over.
constexpr Duration longest_call_timeout = 1s;

}  // namespace

Parameters::Parameters(const OverlayContext& context)
    : replicas(context.settings.replicas),
      successors(static_cast<std::size_t>(successors_option.number(context.settings))),
      fingers_per_round(static_cast<std::size_t>(fingers_option.number(context.settings))),
      recursive(lookup_option.word(context.settings) == "recursive"),
      shortcuts(shortcuts_option.word(context.settings) == "on"),
      interval(context.node.upkeep_interval),
      call_timeout(std::min(interval / 2, longest_call_timeout)) {
  const double wanted = std::round(virtual_nodes_option.number(context.settings) * context.node.weight);
  if (wanted > max_virtual_nodes) {
    log::warning(
        "--weight {} asks for {} virtual nodes, and this node has the limit of {}; lower the other nodes' "
        "weights instead",
        context.node.weight, wanted, max_virtual_nodes);
  }
  const auto count = static_cast<std::uint32_t>(std::clamp<double>(wanted, 1, max_virtual_nodes));
  for (std::uint32_t index = 0; index < count; ++index) {
    positions.push_back(position_of(context.messenger.self().id, index));
  }
  std::sort(positions.begin(), positions.end());
}

std::size_t Parameters::list_length(Side side) const {
  // A holder names its fellows from `replicas` machines on either side. One more covers the moment after one has left.
  return std::max(replicas + 1, side == Side::ahead ? successors : 0);
}

std::span<const OverlayOption> options() {
  static constexpr std::array all{virtual_nodes_option, successors_option, fingers_option, lookup_option,
                                  shortcuts_option};
  return all;
}

}  // namespace trihop::dht::chord
