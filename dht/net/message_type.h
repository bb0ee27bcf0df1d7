#pragma once

#include <cstdint>

namespace trihop::dht {

/// Each protocol numbers its own messages, within its family. The values are part of the peer protocol.
enum class Family : std::uint8_t {
  routing = 1,
  consensus = 2,
  membership = 3,
  store = 4,
  hot_spots = 5,
  fpn = 16,
  chord = 17,
  can = 18,
  weighted = 19,
  // From here on, the application's.
  catalog = 32,
  shared_cache = 33,
  updates = 34,
  transfers = 35,
  reports = 36,
};

enum class MessageType : std::uint16_t {};

constexpr MessageType message_type(Family family, std::uint8_t number) {
  return static_cast<MessageType>(static_cast<unsigned>(family) << 8 | number);
}

}  // namespace trihop::dht
