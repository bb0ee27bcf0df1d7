#include "wire/text/unicode_name.h"

#include <idn2.h>

#include <memory>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

/// A label's xn-- form has at most 63 bytes, and a character at most four; the rest leaves room for combining marks.
constexpr size_t max_unicode_label_size = 1024;

Result<std::string> to_ascii_label(const std::string& label) {
  // The library lets these through, and maps other characters to them.
  const auto is_unfit = [](char character) { return static_cast<uint8_t>(character) <= ' ' || character == '\\'; };
  if (label.size() > max_unicode_label_size || std::ranges::any_of(label, is_unfit)) {
    return failure("it is too long, or has a blank or an escape");
  }
  char* converted = nullptr;
  const int status = idn2_to_ascii_8z(label.c_str(), &converted, IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL);
  const std::unique_ptr<char, void (*)(void*)> owner(converted, idn2_free);
  if (status != IDN2_OK) {
    return failure("{}", status == IDN2_ENCODING_ERROR ? "it is not UTF-8" : idn2_strerror(status));
  }
  if (std::ranges::any_of(std::string_view(converted), is_unfit)) {
    return failure("it has a no-break space or the like");
  }
  return converted;
}

}  // namespace

Result<std::string> to_ascii_name(std::string_view text) {
  std::string ascii;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view label = rest.substr(0, rest.find('.'));
    const auto converted = is_ascii(label) ? std::string(label) : to_ascii_label(std::string(label));
    if (!converted) {
      return failure("the name {} has no xn-- form: {}; to mean those very bytes, write each as \\DDD", quoted(text),
                     converted.error());
    }
    ascii += *converted;
    ascii += rest.substr(label.size(), 1);
    rest.remove_prefix(std::min(rest.size(), label.size() + 1));
  }
  return ascii;
}

Result<Name> parse_unicode_name(std::string_view text, NameView origin) {
  return to_ascii_name(text).and_then([origin](const std::string& ascii) { return Name::from_text(ascii, origin); });
}

}  // namespace trihop::wire
