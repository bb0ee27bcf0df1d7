#pragma once

#include <cstddef>
#include <cstdint>

#include "dht/bytes.h"
#include "dht/level.h"
#include "dht/net/address.h"

namespace trihop::dht {

/// Above the largest block and the largest catalog decision; everything else travels in pieces.
constexpr std::size_t max_frame_size = 16 << 20;

/// Frames of one lane never wait behind those of the other.
enum class Lane : std::uint8_t { urgent, bulk };

enum class Unreachable : std::uint8_t { no_connection, wrong_secret, wrong_version };

/// Carries frames between the holders of one cluster secret. A frame may be lost, delayed or overtaken.
class Network {
 public:
  class Receiver {
   public:
    virtual ~Receiver() = default;

    virtual void on_frame(ByteView frame) = 0;

    /// Frames for this address were lost. A hint that saves a time-out: loss can also be silent.
    virtual void on_unreachable(const Address& address, Unreachable why) = 0;
  };

  virtual ~Network() = default;

  /// The receiver, which may be null, is called from the loop and never from within send().
  virtual void attach(Receiver* receiver) = 0;

  virtual void send(const Address& to, Lane lane, Bytes frame) = 0;

  /// From now on, programs that lack this level are refused.
  virtual void require_level(Level /*least*/) {}
};

}  // namespace trihop::dht
