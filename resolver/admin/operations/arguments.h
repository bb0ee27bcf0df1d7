#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "dht/net/address.h"
#include "resolver/admin/request.h"
#include "wire/name.h"

namespace trihop::resolver::admin {

/// Reads the members of a JSON object that came from outside. A member that is missing or of the wrong type gives a
/// default and is noted, so callers test ok() once, at the end. Absent lists are empty.
class Arguments {
 public:
  explicit Arguments(const Json& object) : object_(object) {}

  bool has(const char* key) const { return !any(key).is_null(); }

  std::string text(const char* key);
  std::optional<std::string> optional_text(const char* key);
  wire::Name name(const char* key);
  /// A name of the zone, in full or relative to it.
  wire::Name name_in(const char* key, wire::NameView zone);
  bool flag(const char* key);
  std::optional<std::uint64_t> optional_number(const char* key);
  /// From 1 to `most`.
  std::optional<std::uint64_t> count(const char* key, std::uint64_t most);
  const Json& list(const char* key);
  std::vector<wire::Name> names(const char* key);

  /// A list of texts, each made a value by a function that returns a Result.
  template <typename Parse>
  auto parse_each(const char* key, Parse parse) {
    std::vector<typename std::invoke_result_t<Parse, std::string>::value_type> values;
    for (const Json& item : list(key)) {
      values.push_back(checked(key, parse(to_string(key, item))));
    }
    return values;
  }

  /// Reads an object within this one, whose faults become this one's.
  template <typename T>
  T read(const Json& object, T (*reader)(Arguments&)) {
    Arguments inner(object);
    T value = reader(inner);
    fault_ = ok() ? inner.fault_ : fault_;
    return value;
  }

  /// A list of objects.
  template <typename T>
  std::vector<T> read_each(const char* key, T (*reader)(Arguments&)) {
    std::vector<T> values;
    for (const Json& item : list(key)) {
      values.push_back(read(item, reader));
    }
    return values;
  }

  /// Null if it is absent.
  const Json& any(const char* key) const;

  /// Refuses any other member, where passing over a misspelt one would do harm.
  void allow_only(std::initializer_list<std::string_view> keys);

  /// Notes a fault that the caller has found.
  void refuse(const char* key, std::string_view why);

  bool ok() const { return fault_.empty(); }
  tl::unexpected<std::string> fault() const { return tl::unexpected(fault_); }

 private:
  std::string to_string(const char* key, const Json& value);

  template <typename T>
  T checked(const char* key, dht::Result<T> result) {
    if (!result) {
      refuse(key, result.error());
    }
    return std::move(result).value_or(T());
  }

  const Json& object_;
  std::string fault_;
};

/// How many zones or records a page of a listing has.
constexpr std::uint64_t usual_page_size = 100;
constexpr std::uint64_t max_page_size = 1000;

/// A listing ends early once its records take this much in wire form, as only huge ones do.
constexpr std::size_t max_listed_bytes = 2 << 20;

/// Whether the text contains what is sought, in any case.
bool matches_search(std::string_view text, std::string_view sought);

template <typename Items, typename Convert>
Json array_of(const Items& items, Convert to_json) {
  Json array = Json::array();
  for (const auto& item : items) {
    array.push_back(to_json(item));
  }
  return array;
}

/// The names as an array of text.
Json names_json(const std::vector<wire::Name>& names);

/// Null for no address, as a lone node has.
Json address_json(const dht::Address& address);

}  // namespace trihop::resolver::admin
