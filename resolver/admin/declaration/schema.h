#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace trihop::resolver::admin {

/// The shape of a JSON value, for the API's description.
struct Schema {
  enum class Type : std::uint8_t { text, integer, number, boolean, list, object, map };

  Schema&& or_null() && {
    is_nullable = true;
    return std::move(*this);
  }

  /// The member may be absent.
  Schema&& if_any() && {
    is_required = false;
    return std::move(*this);
  }

  Schema&& one_of(std::initializer_list<const char*> words) && {
    choices.assign(words);
    return std::move(*this);
  }

  /// It is described once, under this name, and referred to. Clients that are generated use the name for a type.
  Schema&& called(const char* type_name) && {
    name = type_name;
    return std::move(*this);
  }

  Type type = Type::object;

  /// As a member of an object.
  const char* key = "";

  std::string description;

  /// An object's members, or the one shape of a list's items or a map's values.
  std::vector<Schema> parts;

  const char* name = nullptr;
  std::vector<const char*> choices;
  bool is_nullable = false;
  bool is_required = true;
};

/// Each but the last two makes a member of an object, or with an empty key an item.
namespace shape {

Schema text(const char* key = "", const char* description = "");
Schema integer(const char* key = "", const char* description = "");
Schema number(const char* key = "", const char* description = "");
Schema boolean(const char* key = "", const char* description = "");
Schema list(const char* key, Schema item, const char* description = "");

/// An object whose keys are not known beforehand.
Schema map(const char* key, Schema value, const char* description = "");

/// A --cluster address.
Schema node_address(const char* key = "");

Schema object(std::initializer_list<Schema> members, const char* description = "");
Schema member(const char* key, Schema value);

}  // namespace shape

}  // namespace trihop::resolver::admin
