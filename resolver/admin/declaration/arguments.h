#pragma once

#include <deque>
#include <nlohmann/json.hpp>

#include "resolver/admin/declaration/schema.h"
#include "resolver/admin/declaration/values.h"
#include "resolver/admin/request.h"

namespace trihop::resolver::admin {

/// All that follows from the C++ type of an argument.
struct ArgumentType {
  /// From a word of a command line. A list takes one more item.
  dht::Result<> (*parse)(const std::string& text, void* value);

  dht::Result<> (*read)(const Json& json, void* value);

  /// Null for what need not be sent.
  Json (*write)(const void* value);

  Schema (*schema)();

  /// It has a value that stands for "not given".
  bool may_be_absent = false;
  bool is_list = false;
};

/// One argument, and the variable that it fills. Unless it is limited here, it is on the command line, on the admin
/// socket and in the API.
struct Argument {
  enum class Reach : std::uint8_t { everywhere, command_line, all_but_api };

  /// The command uses it itself, and does not send it.
  Argument& local() { return reach = Reach::command_line, *this; }
  Argument& not_in_api() { return reach = Reach::all_but_api, *this; }

  /// It is secret, or bulky.
  Argument& not_in_log() { return is_in_log = false, *this; }

  Argument& required(bool is_so = true) { return is_required = is_so, *this; }
  Argument& shown_as(std::string name) { return word = std::move(name), *this; }
  Argument& within(std::uint64_t least, std::uint64_t most) { return range.emplace(least, most), *this; }

  /// Its name in JSON and in a query.
  const char* key = "";

  /// On the command line: "--dry-run" or "ZONE". Empty if it is not there.
  std::string word;

  /// What stands for an option's value in the help. Empty for a flag.
  std::string value_name;

  std::string help;

  /// The heading under which the help lists it; null for the usual one.
  const char* section = nullptr;

  void* value = nullptr;
  const ArgumentType* type = nullptr;
  bool is_required = false;
  bool is_in_log = true;
  Reach reach = Reach::everywhere;
  std::optional<std::pair<std::uint64_t, std::uint64_t>> range;
};

template <typename T>
const ArgumentType* type_of();

/// The arguments of an operation, or the members of an object among them. A variable is a bool, a number, a string, a
/// Json, anything else that parse_value() takes, or an optional or a vector of those. What it holds at first is the
/// default. The items of a vector may also be objects: structs with a `noun`, a `type_name` and declare(Arguments&).
class Arguments {
 public:
  /// On the command line it is given by its place, and shown as its key in capitals.
  template <typename T>
  Argument& positional(const char* key, T& value, std::string help) {
    return add_positional({key, "", "", std::move(help), section_, &value, type_of<T>()});
  }

  /// On the command line it is --key, with dashes for underscores.
  template <typename T>
  Argument& option(const char* key, const char* value_name, T& value, std::string help) {
    return add_option({key, "", value_name, std::move(help), section_, &value, type_of<T>()});
  }

  Argument& flag(const char* key, bool& value, std::string help);

  /// It is not on the command line, though the command may fill it.
  template <typename T>
  Argument& field(const char* key, T& value, std::string help = "") {
    return all_.emplace_back(Argument{key, "", "", std::move(help), section_, &value, type_of<T>()});
  }

  /// Has the help list the options that follow under this heading.
  void section(const char* heading) { section_ = heading; }

  const std::deque<Argument>& all() const { return all_; }

  /// Fills the variables. A member that is not declared is refused: a misspelt one might change more than was meant.
  dht::Result<> read(const Json& object) const;

  /// What read() would fill the variables from.
  Json write() const;

  /// As an object.
  Schema schema() const;

 private:
  Argument& add_positional(Argument argument);
  Argument& add_option(Argument argument);

  std::deque<Argument> all_;
  const char* section_ = nullptr;
};

/// As a member of an object.
Schema schema_of(const Argument& argument);

/// How every fault in an argument is worded.
tl::unexpected<std::string> wrong_argument(std::string_view key, std::string_view why);

// The rest makes an ArgumentType of each type.

/// By default a value is text in JSON too.
template <typename T>
struct TypeRules {
  static dht::Result<> parse(const std::string& text, T& value) { return parse_value(text, value); }

  static dht::Result<> read(const Json& json, T& value) {
    if (!json.is_string()) {
      return dht::failure("it must be text");
    }
    if constexpr (std::is_same_v<T, std::string>) {
      value = json.get<std::string>();
      return {};
    } else {
      return parse_value(json.get<std::string>(), value);
    }
  }

  static Json write(const T& value) {
    if constexpr (std::is_base_of_v<dht::Address, T> || std::is_same_v<T, dht::Subnet>) {
      return dht::to_string(value);
    } else {
      return fmt::format("{}", value);
    }
  }

  static Schema schema() { return shape::text(); }
};

template <typename T>
requires std::is_arithmetic_v<T>
struct TypeRules<T> {
  static constexpr bool is_flag = std::is_same_v<T, bool>;

  static dht::Result<> parse(const std::string& text, T& value) { return parse_value(text, value); }

  static dht::Result<> read(const Json& json, T& value) {
    if (is_flag ? !json.is_boolean() : (std::is_integral_v<T> ? !json.is_number_unsigned() : !json.is_number())) {
      return dht::failure("it must be {}",
                          is_flag ? "true or false" : (std::is_integral_v<T> ? "a whole number" : "a number"));
    }
    return parse_value(json.dump(), value);
  }

  static Json write(T value) { return is_flag && value == T() ? Json() : Json(value); }
  static Schema schema() {
    return is_flag ? shape::boolean() : (std::is_integral_v<T> ? shape::integer() : shape::number());
  }
};

template <>
struct TypeRules<Json> {
  static dht::Result<> parse(const std::string& /*text*/, Json& /*value*/) { return dht::failure("it must be JSON"); }
  static dht::Result<> read(const Json& json, Json& value) { return value = json, dht::Result<>(); }
  static Json write(const Json& value) { return value; }
  static Schema schema() { return {}; }
};

template <typename T>
struct TypeRules<std::optional<T>> {
  static dht::Result<> parse(const std::string& text, std::optional<T>& value) {
    return TypeRules<T>::parse(text, value.emplace());
  }
  static dht::Result<> read(const Json& json, std::optional<T>& value) {
    return TypeRules<T>::read(json, value.emplace());
  }
  static Json write(const std::optional<T>& value) { return value ? TypeRules<T>::write(*value) : Json(); }
  static Schema schema() { return TypeRules<T>::schema(); }
};

template <typename T>
concept DeclaresMembers = requires(T value, Arguments members) {
  value.declare(members);
};

template <DeclaresMembers T>
struct TypeRules<T> {
  static Arguments members_of(T& value) {
    Arguments members;
    value.declare(members);
    return members;
  }

  static dht::Result<> parse(const std::string& /*text*/, T& /*value*/) { return dht::failure("it must be JSON"); }
  static dht::Result<> read(const Json& json, T& value) { return members_of(value).read(json); }
  static Json write(T value) { return members_of(value).write(); }

  static Schema schema() {
    T value;
    return members_of(value).schema().called(T::type_name);
  }
};

template <typename T>
struct TypeRules<std::vector<T>> {
  static dht::Result<> parse(const std::string& text, std::vector<T>& values) {
    return TypeRules<T>::parse(text, values.emplace_back());
  }

  static dht::Result<> read(const Json& json, std::vector<T>& values) {
    if (!json.is_array()) {
      return dht::failure("it must be a list");
    }
    for (const Json& item : json) {
      dht::Result<> taken = TypeRules<T>::read(item, values.emplace_back());
      if (!taken) {
        if constexpr (DeclaresMembers<T>) {
          taken = dht::failure("{} {}: {}", T::noun, values.size(), taken.error());
        }
        return taken;
      }
    }
    return {};
  }

  static Json write(const std::vector<T>& values) {
    Json array = Json::array();
    for (const T& value : values) {
      array.push_back(TypeRules<T>::write(value));
    }
    return array;
  }

  static Schema schema() { return shape::list("", TypeRules<T>::schema()); }
};

template <typename T>
inline constexpr bool is_optional = false;
template <typename T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <typename T>
inline constexpr bool is_vector = false;
template <typename T>
inline constexpr bool is_vector<std::vector<T>> = true;

template <typename T>
const ArgumentType* type_of() {
  static constexpr ArgumentType type{
      [](const std::string& text, void* value) { return TypeRules<T>::parse(text, *static_cast<T*>(value)); },
      [](const Json& json, void* value) { return TypeRules<T>::read(json, *static_cast<T*>(value)); },
      [](const void* value) { return TypeRules<T>::write(*static_cast<const T*>(value)); },
      TypeRules<T>::schema,
      is_optional<T>,
      is_vector<T>};
  return &type;
}

}  // namespace trihop::resolver::admin
