#pragma once

// Numbered fields: how a format grows without a new level. A struct lists them in place of fields():
//
//   static auto numbered(auto& self) { return std::tuple(ignorable<1>(self.note), essential<2>(self.limit)); }
//
// Each is written as its tag, its size and its value, and a zero tag ends them. A field that is zero or empty is left
// out, so that must be its default. A reader passes over an ignorable field that it does not know, and fails on an
// essential one. A number is never used again for something else.

#include "dht/net/codec.h"

namespace trihop::dht {

/// A field's number times two, plus one if it is essential.
using FieldTag = std::uint16_t;

template <typename T>
struct NumberedField {
  FieldTag tag;
  T& value;
};

template <std::uint8_t number, typename T>
NumberedField<T> ignorable(T& value) {
  static_assert(number > 0);
  return {number * 2, value};
}

template <std::uint8_t number, typename T>
NumberedField<T> essential(T& value) {
  static_assert(number > 0);
  return {number * 2 + 1, value};
}

template <typename T>
concept HasNumberedFields = requires(T value) {
  T::numbered(value);
};

template <typename T>
bool is_left_out(const T& value) {
  if constexpr (requires { value.has_value(); }) {
    return !value.has_value();
  } else if constexpr (requires { value.empty(); }) {
    return value.empty();
  } else {
    return value == T{};
  }
}

template <HasNumberedFields T>
struct Codec<T> {
  static void put(Encoder& out, const T& value) {
    std::apply([&out](const auto&... field) { (put_field(out, field), ...); }, T::numbered(value));
    out.put(FieldTag{0});
  }

  static void get(Decoder& in, T& value) {
    while (true) {
      FieldTag tag = 0;
      in.get(tag);
      if (tag == 0) {
        return;
      }
      Bytes bytes;
      in.get(bytes);
      const bool is_known = std::apply([&](const auto&... field) { return (get_field(in, tag, bytes, field) || ...); },
                                       T::numbered(value));
      if (!is_known && tag % 2 == 1) {
        in.fail();
      }
    }
  }

 private:
  template <typename Value>
  static void put_field(Encoder& out, const NumberedField<Value>& field) {
    if (!is_left_out(field.value)) {
      out.put(field.tag);
      out.put(encode(field.value));
    }
  }

  /// False if the tag is another field's.
  template <typename Value>
  static bool get_field(Decoder& in, FieldTag tag, ByteView bytes, const NumberedField<Value>& field) {
    if (tag / 2 != field.tag / 2) {
      return false;
    }
    Decoder inner(bytes);
    inner.get(field.value);
    if (!inner.ok() || !inner.rest().empty()) {
      in.fail();
    }
    return true;
  }
};

/// Numbered fields at the very end of something that level 1 has too. While none is set they take no bytes at all.
/// Level 1 cannot read the whole once any is.
template <typename T>
struct Trailer {
  T fields;

  T* operator->() { return &fields; }
  const T* operator->() const { return &fields; }

  bool is_blank() const {
    return std::apply([](const auto&... field) { return (is_left_out(field.value) && ...); }, T::numbered(fields));
  }
};

template <typename T>
struct Codec<Trailer<T>> {
  static void put(Encoder& out, const Trailer<T>& trailer) {
    if (!trailer.is_blank()) {
      out.put(trailer.fields);
    }
  }

  static void get(Decoder& in, Trailer<T>& trailer) {
    if (!in.rest().empty()) {
      in.get(trailer.fields);
    }
  }
};

/// Reads any numbered fields that a later release has added to something that has none yet.
struct NoFieldsYet {
  static auto numbered(auto& /*self*/) { return std::tuple(); }
};

}  // namespace trihop::dht
