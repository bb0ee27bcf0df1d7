#include "zonefile/parse/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <memory>

namespace trihop::zonefile {

using namespace std::string_view_literals;

wire::Result<const char*> detect_wide_encoding(std::string_view start) {
  if (start.starts_with("\x1f\x8b") || start.starts_with("PK\3\4") || start.starts_with("\xfd\x37zXZ") ||
      start.starts_with("\x28\xb5\x2f\xfd")) {
    return wire::failure("the file is compressed; unpack it first");
  }
  if (start.starts_with("\0\0\0\2"sv)) {
    return wire::failure("the file is in BIND's raw format; convert it with named-compilezone -f raw -F text");
  }
  if (start.starts_with("\xff\xfe")) {
    return start.starts_with("\xff\xfe\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
  }
  if (start.starts_with("\xfe\xff") || start.starts_with("\0\0\xfe\xff"sv)) {
    return start[0] == 0 ? "UTF-32BE" : "UTF-16BE";
  }
  // Without a byte-order mark, UTF-16 shows in the zero halves of the ASCII characters that start every zone file.
  if (start.size() >= 4 && (start[0] == 0) == (start[2] == 0) && (start[1] == 0) == (start[3] == 0) &&
      (start[0] == 0) != (start[1] == 0)) {
    return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  constexpr size_t sample_size = 256;
  if (start.substr(0, sample_size).find('\0') != std::string_view::npos) {
    return wire::failure("the file is not text; a zone file in RFC 1035's master format is needed");
  }
  return nullptr;
}

wire::Result<std::string> to_utf8(std::string_view text, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return wire::failure("this system cannot convert {}; save the file as UTF-8", encoding);
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  // At worst two bytes become three.
  std::string converted(text.size() * 3 / 2 + 1, '\0');
  char* in = const_cast<char*>(text.data());
  char* out = converted.data();
  size_t in_left = text.size();
  size_t out_left = converted.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  converted.resize(converted.size() - out_left);
  if (in_left != 0) {
    return wire::failure("line {} is not valid {}; save the file as UTF-8", std::ranges::count(converted, '\n') + 1,
                         encoding);
  }
  return converted;
}

}  // namespace trihop::zonefile
