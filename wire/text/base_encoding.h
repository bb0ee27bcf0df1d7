#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "wire/bytes.h"

/// The encodings of RFC 4648 that DNS uses. Decoding is strict: no blanks, no stray bits, and base64 has its padding.
/// Hexadecimal and base32hex are written in upper case, and read in either.
namespace trihop::wire {

std::string to_hex(ByteView bytes);
std::string to_base32hex(ByteView bytes);
std::string to_base64(ByteView bytes);

std::optional<Bytes> from_hex(std::string_view text);
std::optional<Bytes> from_base32hex(std::string_view text);
std::optional<Bytes> from_base64(std::string_view text);

}  // namespace trihop::wire
