#pragma once

#include <array>
#include <compare>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "wire/bytes.h"
#include "wire/result.h"

namespace trihop::wire {

// RFC 1035 2.3.4.
inline constexpr size_t max_name_size = 255;
inline constexpr size_t max_label_size = 63;
inline constexpr size_t max_label_count = 127;

/// Room for any name in wire form.
using NameBuffer = std::array<uint8_t, max_name_size>;

/// An absolute domain name in uncompressed wire form, in someone else's memory. It keeps its letter case, but
/// equality, order and hash ignore it. The default is the root.
class NameView {
 public:
  constexpr NameView() = default;

  /// `wire` must be exactly one valid name.
  static constexpr NameView trusted(ByteView wire) { return NameView(wire); }
  /// The valid name that starts at `wire`.
  static NameView trusted(const uint8_t* wire) {
    size_t size = 0;
    while (wire[size] != 0) {
      size += wire[size] + 1;
    }
    return NameView({wire, size + 1});
  }
  /// The name at the front of `bytes`, unless it is cut short, too long or compressed.
  static std::optional<NameView> parse_prefix(ByteView bytes) {
    size_t size = 0;
    while (size < bytes.size() && size < max_name_size && bytes[size] <= max_label_size) {
      if (bytes[size] == 0) {
        return NameView(bytes.first(size + 1));
      }
      size += bytes[size] + 1;
    }
    return std::nullopt;
  }

  ByteView wire() const { return wire_; }
  const uint8_t* data() const { return wire_.data(); }
  /// Bytes in wire form, the root's zero included.
  size_t size() const { return wire_.size(); }

  bool is_root() const { return wire_.size() == 1; }
  bool is_wildcard() const { return wire_[0] == 1 && wire_[1] == '*'; }
  /// The root has none.
  size_t label_count() const;
  /// The leftmost label's bytes, unescaped.
  std::string_view first_label() const { return as_text(wire_.subspan(1, wire_[0])); }
  /// Without the leftmost label. The root is its own parent.
  NameView parent() const { return is_root() ? *this : NameView(wire_.subspan(wire_[0] + 1)); }
  /// The ancestor with this many labels, or the whole name if it has no more.
  NameView suffix(size_t labels) const;
  /// True for `ancestor` itself too.
  bool is_subdomain_of(NameView ancestor) const;

  /// Writes size() bytes to `out`, and returns the name there.
  NameView lower_case_into(uint8_t* out) const;
  /// For tables in memory; it may differ between releases and machines. A secret seed defeats crafted collisions.
  size_t hash(uint64_t seed = 0) const;

  /// With a final dot, and escapes as in master files.
  std::string to_text() const;
  void append_text(std::string& out) const;

 private:
  constexpr explicit NameView(ByteView wire) : wire_(wire) {}

  static constexpr std::array<uint8_t, 1> root_wire = {0};
  ByteView wire_ = root_wire;
};

bool operator==(NameView left, NameView right);
/// The canonical order of RFC 4034 6.1.
std::weak_ordering operator<=>(NameView left, NameView right);

/// Reads a name as master files spell it, without allocating. "@" is `origin`, which also completes a name that has
/// no final dot. The result lies in `buffer`, which must not hold `origin`.
Result<NameView> parse_name(std::string_view text, NameView origin, NameBuffer& buffer);

/// A NameView that owns its bytes: 32 bytes, plus one allocation if the name is longer than 16.
class Name {
 public:
  Name() = default;
  explicit Name(NameView name) : labels_(as_text(name.wire().first(name.size() - 1))) {}

  /// As parse_name. With the default origin, the final dot is optional.
  static Result<Name> from_text(std::string_view text, NameView origin = {});

  NameView view() const { return NameView::trusted(as_bytes({labels_.c_str(), labels_.size() + 1})); }
  operator NameView() const { return view(); }

  ByteView wire() const { return view().wire(); }
  const uint8_t* data() const { return view().data(); }
  size_t size() const { return view().size(); }
  bool is_root() const { return view().is_root(); }
  bool is_wildcard() const { return view().is_wildcard(); }
  size_t label_count() const { return view().label_count(); }
  std::string_view first_label() const { return view().first_label(); }
  Name parent() const { return Name(view().parent()); }
  bool is_subdomain_of(NameView ancestor) const { return view().is_subdomain_of(ancestor); }
  std::string to_text() const { return view().to_text(); }

 private:
  /// The string's terminator serves as the root label, so an empty or moved-from Name is the root.
  std::string labels_;
};

Name lower_case(NameView name);
/// `label` (raw bytes) in front of `parent`; nothing if the label is empty or the result too long.
std::optional<Name> child_name(std::string_view label, NameView parent);
/// `name`, which lies under `from`, moved under `to` as a DNAME does; nothing if the result is too long.
std::optional<Name> replace_suffix(NameView name, NameView from, NameView to);

/// With std::equal_to<>, lets a map keyed by Name be searched by NameView.
struct NameHash {
  using is_transparent = void;
  size_t operator()(NameView name) const { return name.hash(); }
};

}  // namespace trihop::wire

template <>
struct std::hash<trihop::wire::NameView> : trihop::wire::NameHash {};
template <>
struct std::hash<trihop::wire::Name> : trihop::wire::NameHash {};

template <>
struct fmt::formatter<trihop::wire::NameView> : trihop::wire::TextFormatter {};
template <>
struct fmt::formatter<trihop::wire::Name> : trihop::wire::TextFormatter {};
