#pragma once

// The one encoding of peer messages and of stored state. A struct takes part by listing its fields:
//
//   static auto fields(auto& self) { return std::tie(self.key, self.holders); }
//
// Fields follow each other with no tags, so their order and types are part of the format. Integers are little-endian
// and of fixed width; lengths and counts are varints. Another type takes part through a specialisation of Codec.

#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <variant>
#include <vector>

#include "dht/bytes.h"
#include "dht/runtime/time.h"

namespace trihop::dht {

static_assert(std::endian::native == std::endian::little, "the codec copies integers as they lie in memory");

template <typename T>
struct Codec;

class Encoder {
 public:
  template <typename T>
  void put(const T& value) {
    Codec<T>::put(*this, value);
  }

  void put_raw(const void* data, std::size_t size);
  void put_count(std::size_t count);

  Bytes finish() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

/// After the first fault every read gives zeros, so callers test ok() once, at the end.
class Decoder {
 public:
  explicit Decoder(ByteView bytes) : rest_(bytes) {}

  template <typename T>
  void get(T& value) {
    Codec<T>::get(*this, value);
  }

  void get_raw(void* data, std::size_t size);

  /// Never more than the bytes that are left, so that a false count cannot reserve much memory.
  std::size_t get_count();

  void fail();
  bool ok() const { return ok_; }
  ByteView rest() const { return rest_; }

 private:
  ByteView rest_;
  bool ok_ = true;
};

template <typename T>
Bytes encode(const T& value) {
  Encoder encoder;
  encoder.put(value);
  return encoder.finish();
}

/// Nothing unless the bytes hold exactly one T.
template <typename T>
std::optional<T> decode(ByteView bytes) {
  Decoder decoder(bytes);
  T value{};
  decoder.get(value);
  if (!decoder.ok() || !decoder.rest().empty()) {
    return std::nullopt;
  }
  return value;
}

/// A struct with fields(), or with no fields at all.
template <typename T>
struct Codec {
  static void put(Encoder& out, const T& value) {
    if constexpr (!std::is_empty_v<T>) {
      std::apply([&out](const auto&... field) { (out.put(field), ...); }, T::fields(value));
    }
  }
  static void get(Decoder& in, T& value) {
    if constexpr (!std::is_empty_v<T>) {
      std::apply([&in](auto&... field) { (in.get(field), ...); }, T::fields(value));
    }
  }
};

/// A type whose bytes are its value. An enum must name its underlying type, and may decode to an unnamed value.
template <typename T>
struct RawCodec {
  static void put(Encoder& out, const T& value) { out.put_raw(&value, sizeof value); }
  static void get(Decoder& in, T& value) { in.get_raw(&value, sizeof value); }
};

template <typename T>
requires std::is_arithmetic_v<T> || std::is_enum_v<T>
struct Codec<T> : RawCodec<T> {
};

template <std::size_t N>
struct Codec<std::array<std::uint8_t, N>> : RawCodec<std::array<std::uint8_t, N>> {};

template <>
struct Codec<Duration> : RawCodec<Duration> {};

template <>
struct Codec<bool> {
  static void put(Encoder& out, bool value) { out.put(static_cast<std::uint8_t>(value)); }
  static void get(Decoder& in, bool& value) {
    std::uint8_t byte = 0;
    in.get(byte);
    if (byte > 1) {
      in.fail();
    }
    value = byte == 1;
  }
};

template <typename T>
struct ByteStringCodec {
  static void put(Encoder& out, const T& value) {
    out.put_count(value.size());
    out.put_raw(value.data(), value.size());
  }
  static void get(Decoder& in, T& value) {
    value.resize(in.get_count());
    in.get_raw(value.data(), value.size());
  }
};

template <>
struct Codec<Bytes> : ByteStringCodec<Bytes> {};

template <>
struct Codec<std::string> : ByteStringCodec<std::string> {};

/// Null stays null.
template <>
struct Codec<SharedBytes> {
  static void put(Encoder& out, const SharedBytes& value);
  static void get(Decoder& in, SharedBytes& value);
};

template <typename T>
struct Codec<std::optional<T>> {
  static void put(Encoder& out, const std::optional<T>& value) {
    out.put(value.has_value());
    if (value) {
      out.put(*value);
    }
  }
  static void get(Decoder& in, std::optional<T>& value) {
    bool present = false;
    in.get(present);
    value.reset();
    if (present) {
      value = T{};
      in.get(*value);
    }
  }
};

template <typename T>
struct Codec<std::vector<T>> {
  static void put(Encoder& out, const std::vector<T>& items) {
    out.put_count(items.size());
    for (const auto& item : items) {
      out.put<T>(item);
    }
  }
  static void get(Decoder& in, std::vector<T>& items) {
    items.clear();
    for (std::size_t left = in.get_count(); left > 0 && in.ok(); --left) {
      T item{};
      in.get(item);
      items.push_back(std::move(item));
    }
  }
};

template <typename K, typename V, typename Order>
struct Codec<std::map<K, V, Order>> {
  static void put(Encoder& out, const std::map<K, V, Order>& items) {
    out.put_count(items.size());
    for (const auto& [key, value] : items) {
      out.put(key);
      out.put(value);
    }
  }
  static void get(Decoder& in, std::map<K, V, Order>& items) {
    items.clear();
    for (std::size_t left = in.get_count(); left > 0 && in.ok(); --left) {
      K key{};
      in.get(key);
      in.get(items.try_emplace(items.end(), std::move(key))->second);
    }
  }
};

/// The alternative's position is part of the format: add new ones at the end.
template <typename... Ts>
struct Codec<std::variant<Ts...>> {
  static void put(Encoder& out, const std::variant<Ts...>& value) {
    out.put(static_cast<std::uint8_t>(value.index()));
    std::visit([&out](const auto& alternative) { out.put(alternative); }, value);
  }
  static void get(Decoder& in, std::variant<Ts...>& value) {
    std::uint8_t index = 0;
    in.get(index);
    std::uint8_t position = 0;
    if (!((position++ == index && (in.get(value.template emplace<Ts>()), true)) || ...)) {
      in.fail();
    }
  }
};

}  // namespace trihop::dht
