#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <string>
#include <tuple>

#include "dht/bytes.h"

namespace trihop::dht {

/// The SHA-256 of some content.
struct Digest {
  std::array<std::uint8_t, 32> bytes{};

  static Digest of(ByteView content);

  auto operator<=>(const Digest&) const = default;
  static auto fields(auto& self) { return std::tie(self.bytes); }
};

/// A point of the key space. Prefixes count from the most significant bit. A key only places data, which is named by
/// its digest, so two things with one key do no harm and 64 bits are enough.
struct Key {
  std::uint64_t bits = 0;

  /// The first 64 bits of the content's SHA-256.
  static Key of(ByteView content);

  auto operator<=>(const Key&) const = default;
  static auto fields(auto& self) { return std::tie(self.bits); }
};

/// A node's identity: drawn at random when its data folder is made, and never zero.
struct NodeId {
  std::uint64_t bits = 0;

  explicit operator bool() const { return bits != 0; }

  auto operator<=>(const NodeId&) const = default;
  static auto fields(auto& self) { return std::tie(self.bits); }
};

std::string to_string(const Digest& digest);
std::string to_string(Key key);
std::string to_string(NodeId id);

}  // namespace trihop::dht

template <>
struct std::hash<trihop::dht::Digest> {
  std::size_t operator()(const trihop::dht::Digest& digest) const noexcept {
    std::size_t front = 0;
    std::memcpy(&front, digest.bytes.data(), sizeof front);
    return front;
  }
};

template <>
struct std::hash<trihop::dht::Key> {
  std::size_t operator()(trihop::dht::Key key) const noexcept { return key.bits; }
};

template <>
struct std::hash<trihop::dht::NodeId> {
  std::size_t operator()(trihop::dht::NodeId id) const noexcept { return id.bits; }
};
