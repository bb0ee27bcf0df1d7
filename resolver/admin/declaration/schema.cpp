#include "resolver/admin/declaration/schema.h"

namespace trihop::resolver::admin::shape {

Schema text(const char* key, const char* description) {
  return {Schema::Type::text, key, description};
}

Schema integer(const char* key, const char* description) {
  return {Schema::Type::integer, key, description};
}

Schema number(const char* key, const char* description) {
  return {Schema::Type::number, key, description};
}

Schema boolean(const char* key, const char* description) {
  return {Schema::Type::boolean, key, description};
}

Schema list(const char* key, Schema item, const char* description) {
  return {Schema::Type::list, key, description, {std::move(item)}};
}

Schema map(const char* key, Schema value, const char* description) {
  return {Schema::Type::map, key, description, {std::move(value)}};
}

Schema node_address(const char* key) {
  return text(key, "A --cluster address; null for a lone node.").or_null();
}

Schema object(std::initializer_list<Schema> members, const char* description) {
  return {Schema::Type::object, "", description, members};
}

Schema member(const char* key, Schema value) {
  value.key = key;
  return value;
}

}  // namespace trihop::resolver::admin::shape
