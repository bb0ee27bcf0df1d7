#pragma once

#include <cstdint>

namespace trihop::dht {

/// Which stored formats and peer protocol a cluster uses. It rises once every member's release has the next.
using Level = std::uint16_t;

/// Untagged fields, which a reader must know exactly.
constexpr Level first_level = 1;

/// Numbered fields, decisions that are chained by hash, and runs.
constexpr Level latest_level = 2;

}  // namespace trihop::dht
