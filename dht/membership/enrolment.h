#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dht/consensus/journal.h"
#include "dht/runtime/environment.h"

namespace trihop::dht {

/// What the operator has said of the cluster's settings. A founder fills in defaults; any other node must agree with
/// the cluster in all that is stated.
struct StatedSettings {
  std::optional<std::string> overlay;
  std::optional<std::uint32_t> replicas;

  /// By overlay, then by option: --can-dimensions is options["can"]["dimensions"].
  std::map<std::string, std::map<std::string, std::string>> options;
};

struct EnrolmentOptions {
  /// Where peers reach this node; none for a lone node.
  Address address;

  /// Members to join through. Without any but itself, a new node founds a cluster.
  std::vector<Address> seeds;

  /// If set, a new node that finds no cluster at its seeds waits, however long it takes, until this many such nodes
  /// have met. One of them then founds the cluster.
  std::optional<std::size_t> expected;

  StatedSettings stated;

  /// Only simulations lower it, to stand for an older release.
  Level highest_level = latest_level;

  /// How long a new node keeps trying its seeds, which may still be starting.
  Duration join_timeout = 30s;
};

struct Enrolment {
  NodeId id;
  Journal::Contents catalog;
};

/// Gives a node its identity and a catalog, from its disk, from a seed, or by founding a cluster. What is new is
/// synced, and put in `contents`. A folder that is known to be a copy keeps its catalog, and gets a new identity.
Task<Result<Enrolment>> enrol(Environment environment, EnrolmentOptions options, double weight, DiskContents& contents);

}  // namespace trihop::dht
