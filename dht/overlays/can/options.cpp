#include "dht/overlays/can/options.h"

#include <array>

#include "dht/overlays/can/space/torus.h"

namespace trihop::dht::can {
namespace {

constexpr OverlayOption dimensions_option{
    "dimensions", "2", "Axes of the torus; more give shorter paths and more neighbours", "", 1, max_dimensions};

// Each of the next three multiplies the tables and the copies, of which a key never has more than max_replicas.
constexpr OverlayOption realities_option{
    "realities", "1", "Independent tori; each node has a region in each, and each has a copy of every key", "", 1, 8};
constexpr OverlayOption peers_option{
    "peers", "1", "Nodes that may share a region, each with a copy of its keys, before it splits", "", 1, 8};
constexpr OverlayOption hashes_option{"hashes", "1", "Points of the torus at which each key has a copy", "", 1, 8};

// Eight landmarks already divide the space into 40,320 portions.
constexpr OverlayOption landmarks_option{
    "landmarks", "0", "Place nodes by the order of their round trips to this many of the first members", "", 0, 8};

constexpr OverlayOption rtt_weighting_option{
    "rtt-weighting", "off", "Route by progress per round-trip time, and not by progress alone", "on|off"};
constexpr OverlayOption uniform_partitioning_option{"uniform-partitioning", "on",
                                                    "A new node splits the largest region next to its point", "on|off"};

}  // namespace

Options::Options(const OverlaySettings& settings)
    : replicas(settings.replicas),
      dimensions(dimensions_option.number(settings)),
      realities(realities_option.number(settings)),
      peers(peers_option.number(settings)),
      hashes(hashes_option.number(settings)),
      landmarks(landmarks_option.number(settings)),
      metric(rtt_weighting_option.word(settings) == "on" ? Metric::progress_per_round_trip : Metric::progress),
      uniform_partitioning(uniform_partitioning_option.word(settings) == "on") {}

std::span<const OverlayOption> option_list() {
  static constexpr std::array list{
      dimensions_option,    realities_option,           peers_option, hashes_option, landmarks_option,
      rtt_weighting_option, uniform_partitioning_option};
  return list;
}

}  // namespace trihop::dht::can
