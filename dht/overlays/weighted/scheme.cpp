#include "dht/overlays/weighted/scheme.h"

#include <array>

namespace trihop::dht::weighted {
namespace {

constexpr OverlayOption method_option{"method", "logarithmic", "How distance and weight make a height",
                                      "logarithmic|linear"};
constexpr OverlayOption copies_option{
    "copies", "1", "Points for each node in each partition; the linear method needs several to be fair", "", 1, 64};
constexpr OverlayOption partitions_option{
    "partitions", "256", "Parts of the key space that are shared out separately; more are fairer", "", 1, 4096};
constexpr OverlayOption hashing_option{
    "hashing", "single", "Double hashing is exactly fair, but a lookup takes time for every node", "single|double"};

}  // namespace

Scheme Scheme::of(const OverlaySettings& settings) {
  return {.method = method_option.word(settings) == "linear" ? Method::linear : Method::logarithmic,
          .copies = static_cast<std::uint32_t>(copies_option.number(settings)),
          .partitions = static_cast<std::uint32_t>(partitions_option.number(settings)),
          .double_hashing = hashing_option.word(settings) == "double"};
}

std::span<const OverlayOption> options() {
  static constexpr std::array all{method_option, copies_option, partitions_option, hashing_option};
  return all;
}

}  // namespace trihop::dht::weighted
