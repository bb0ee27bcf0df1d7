#pragma once

#include "dht/membership/heartbeat.h"

namespace trihop::dht {

/// Tells every member that this node is up, and brings it up to every write that was acknowledged while it was down,
/// however far away its peers are. If most keepers refuse the connection it ends at once, and if they are silent, after
/// a few seconds: the node is then cut off, and answers from what it holds.
Task<> greet_cluster(Messenger& messenger, Consensus& consensus, const Heartbeat& heartbeat);

}  // namespace trihop::dht
