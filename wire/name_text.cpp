#include <cstring>

#include "wire/ascii.h"
#include "wire/name.h"

namespace trihop::wire {
namespace {

auto name_too_long(std::string_view text) {
  return failure("the name {} is longer than {} bytes", quoted(text), max_name_size);
}

}  // namespace

Result<NameView> parse_name(std::string_view text, NameView origin, NameBuffer& buffer) {
  if (text.empty()) {
    return failure("the name is empty; the root is written '.'");
  }
  if (text == ".") {
    return NameView();
  }
  size_t size = 0;
  for (std::string_view rest = text == "@" ? "" : text; !rest.empty();) {
    const size_t label_start = size++;
    while (!rest.empty() && rest[0] != '.') {
      std::optional<uint8_t> byte = rest[0];
      rest.remove_prefix(1);
      if (*byte == '\\' && !(byte = take_escape(rest))) {
        return failure("bad escape in the name {}; write \\DDD with three digits up to 255", quoted(text));
      }
      if (size >= max_name_size) {
        return name_too_long(text);
      }
      buffer[size++] = *byte;
    }
    const size_t label_size = size - label_start - 1;
    if (label_size == 0) {
      return failure("the name {} has an empty label; remove the extra dot", quoted(text));
    }
    if (label_size > max_label_size) {
      return failure("the name {} has a label of {} bytes; the limit is {}", quoted(text), label_size, max_label_size);
    }
    buffer[label_start] = static_cast<uint8_t>(label_size);
    if (rest.size() == 1) {
      origin = NameView();
    }
    rest.remove_prefix(rest.empty() ? 0 : 1);
  }
  if (size + origin.size() > max_name_size) {
    return name_too_long(text);
  }
  std::memcpy(buffer.data() + size, origin.data(), origin.size());
  return NameView::trusted({buffer.data(), size + origin.size()});
}

Result<Name> Name::from_text(std::string_view text, NameView origin) {
  NameBuffer buffer;
  return parse_name(text, origin, buffer).map([](NameView name) { return Name(name); });
}

void NameView::append_text(std::string& out) const {
  if (is_root()) {
    out += '.';
  }
  for (NameView rest = *this; !rest.is_root(); rest = rest.parent()) {
    for (const char character : rest.first_label()) {
      if ((character >= 'a' && character <= 'z') || is_digit(character)) {
        out += character;
      } else {
        append_escaped(out, character, " \"$().;@\\");
      }
    }
    out += '.';
  }
}

std::string NameView::to_text() const {
  std::string text;
  append_text(text);
  return text;
}

}  // namespace trihop::wire
