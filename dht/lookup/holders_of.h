#pragma once

#include "dht/lookup/router.h"

namespace trihop::dht {

/// The holders of each key, looked up a few at a time; none for a key whose lookup failed.
Task<std::vector<std::vector<Peer>>> holders_of(Clock& clock, Router& router, std::vector<Key> keys);

}  // namespace trihop::dht
