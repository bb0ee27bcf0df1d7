#pragma once

#include "resolver/admin/json_values.h"

namespace trihop::resolver::admin {

/// Reads the members of a JSON object from a backup, which a later release may have written: others are passed over. A
/// member that is missing or of the wrong type gives a default and is noted, so callers test ok() once, at the end.
/// Absent lists are empty.
class JsonReader {
 public:
  explicit JsonReader(const Json& object) : object_(object) {}

  bool has(const char* key) const { return !any(key).is_null(); }

  std::string text(const char* key);
  wire::Name name(const char* key);
  bool flag(const char* key);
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
  T read(const Json& object, T (*reader)(JsonReader&)) {
    JsonReader inner(object);
    T value = reader(inner);
    fault_ = ok() ? inner.fault_ : fault_;
    return value;
  }

  /// A list of objects.
  template <typename T>
  std::vector<T> read_each(const char* key, T (*reader)(JsonReader&)) {
    std::vector<T> values;
    for (const Json& item : list(key)) {
      values.push_back(read(item, reader));
    }
    return values;
  }

  /// Null if it is absent.
  const Json& any(const char* key) const;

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

}  // namespace trihop::resolver::admin
