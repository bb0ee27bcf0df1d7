#include "dht/overlays/fpn/options.h"

#include <array>

#include "dht/overlays/fpn/table/jump_table.h"

namespace trihop::dht::fpn {
namespace {

constexpr OverlayOption digit_bits_option{
    "digit-bits", "5", "Starting width of the three digits; up to 2^N regions are one hop apart",
    "",           1,   max_digit_width};
constexpr OverlayOption even_bits_option{
    "even-bits", "8", "Longest prefix that is split off to even out a small difference in shares", "", 0, 20};
constexpr OverlayOption even_below_option{
    "even-below", "0.5", "Utilisation up to which nodes with a capacity keep their shares even", "", 0, 1};
constexpr OverlayOption slot_bytes_option{
    "slot-bytes", "16777216", "Size past which a region splits, on nodes with a capacity", "", 16, 1e15};
constexpr OverlayOption oversubscribe_option{"oversubscribe", "on",
                                             "Give a node with room for N full regions 2N-1 slots, not N", "on|off"};
constexpr OverlayOption full_at_option{
    "full-at", "0.95", "Fraction of its capacity past which a node transfers a region", "", 0.1, 1};
constexpr OverlayOption threshold_option{
    "threshold", "0.8", "Utilisation of the cluster past which nodes ask, in the log, for more nodes", "", 0.1, 1};
constexpr OverlayOption transfer_set_option{
    "transfer-set", "100", "How many nodes each node keeps in mind as targets of a transfer", "", 10, 10000};

}  // namespace

Options::Options(const OverlaySettings& settings)
    : replicas(settings.replicas),
      digit_bits(static_cast<unsigned>(digit_bits_option.number(settings))),
      even_bits(static_cast<unsigned>(even_bits_option.number(settings))),
      even_below(even_below_option.number(settings)),
      slot_bytes(static_cast<std::uint64_t>(slot_bytes_option.number(settings))),
      oversubscribe(oversubscribe_option.word(settings) == "on"),
      full_at(full_at_option.number(settings)),
      threshold(threshold_option.number(settings)),
      transfer_set(static_cast<std::size_t>(transfer_set_option.number(settings))) {}

std::span<const OverlayOption> Options::listed() {
  static constexpr std::array all{digit_bits_option,    even_bits_option, even_below_option, slot_bytes_option,
                                  oversubscribe_option, full_at_option,   threshold_option,  transfer_set_option};
  return all;
}

}  // namespace trihop::dht::fpn
