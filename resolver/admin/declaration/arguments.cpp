#include "resolver/admin/declaration/arguments.h"

#include <algorithm>

#include "wire/ascii.h"

namespace trihop::resolver::admin {
namespace {

bool is_sent(const Argument& argument) {
  return argument.reach != Argument::Reach::command_line;
}

dht::Result<> read_argument(const Argument& argument, const Json& json) {
  if (json.is_null()) {
    return argument.is_required ? dht::failure("it is missing") : dht::Result<>();
  }
  if (const auto& range = argument.range; range && json.is_number_unsigned()) {
    if (const auto number = json.get<std::uint64_t>(); number < range->first || number > range->second) {
      return dht::failure("it must be from {} to {}", range->first, range->second);
    }
  }
  return argument.type->read(json, argument.value);
}

}  // namespace

Argument& Arguments::flag(const char* key, bool& value, std::string help) {
  return option(key, "", value, std::move(help));
}

Argument& Arguments::add_positional(Argument argument) {
  argument.word = argument.key;
  std::ranges::transform(argument.word, argument.word.begin(),
                         [](unsigned char letter) { return std::toupper(letter); });
  argument.is_required = !argument.type->may_be_absent;
  return all_.emplace_back(std::move(argument));
}

Argument& Arguments::add_option(Argument argument) {
  argument.word = std::string("--") + argument.key;
  std::ranges::replace(argument.word, '_', '-');
  return all_.emplace_back(std::move(argument));
}

dht::Result<> Arguments::read(const Json& object) const {
  if (!object.is_object()) {
    return dht::failure("it must be an object");
  }
  for (const auto& member : object.items()) {
    const auto has_key = [&member](const Argument& argument) {
      return is_sent(argument) && member.key() == argument.key;
    };
    if (std::ranges::none_of(all_, has_key)) {
      std::string keys;
      for (const Schema& known : schema().parts) {
        keys += fmt::format("{}{}", keys.empty() ? "" : ", ", known.key);
      }
      return dht::failure("{} is not one of: {}", wire::quoted(member.key()), keys.empty() ? "none" : keys);
    }
  }
  static const Json absent;
  for (const Argument& argument : all_) {
    const auto member = object.find(argument.key);
    if (is_sent(argument)) {
      if (const dht::Result<> taken = read_argument(argument, member == object.end() ? absent : *member); !taken) {
        return wrong_argument(argument.key, taken.error());
      }
    }
  }
  return {};
}

Json Arguments::write() const {
  Json object = Json::object();
  for (const Argument& argument : all_) {
    if (Json json = is_sent(argument) ? argument.type->write(argument.value) : Json(); !json.is_null()) {
      object[argument.key] = std::move(json);
    }
  }
  return object;
}

Schema Arguments::schema() const {
  Schema object;
  for (const Argument& argument : all_) {
    if (is_sent(argument)) {
      object.parts.push_back(schema_of(argument));
    }
  }
  return object;
}

Schema schema_of(const Argument& argument) {
  Schema schema = shape::member(argument.key, argument.type->schema());
  schema.description = argument.help;
  schema.is_required = argument.is_required;
  return schema;
}

tl::unexpected<std::string> wrong_argument(std::string_view key, std::string_view why) {
  return dht::failure("'{}' is wrong: {}", key, why);
}

}  // namespace trihop::resolver::admin
