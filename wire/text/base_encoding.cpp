#include "wire/text/base_encoding.h"

#include <array>
#include <bit>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

class Alphabet {
 public:
  constexpr explicit Alphabet(std::string_view digits) : digits_(digits), digit_bits_(std::countr_zero(digits.size())) {
    values_.fill(-1);
    // Base64's own lower-case letters come later, and so overwrite the folded upper-case ones.
    for (size_t value = 0; value < digits.size(); ++value) {
      values_[digits[value]] = values_[to_lower(digits[value])] = static_cast<int8_t>(value);
    }
  }

  std::string encode(ByteView bytes) const {
    std::string text;
    text.reserve(bytes.size() * 8 / digit_bits_ + 4);
    uint32_t pending = 0;
    int pending_bits = 0;
    for (const uint8_t byte : bytes) {
      pending = pending << 8 | byte;
      for (pending_bits += 8; pending_bits >= digit_bits_; pending_bits -= digit_bits_) {
        text += digits_[pending >> (pending_bits - digit_bits_) & (digits_.size() - 1)];
      }
    }
    if (pending_bits > 0) {
      text += digits_[pending << (digit_bits_ - pending_bits) & (digits_.size() - 1)];
    }
    return text;
  }

  std::optional<Bytes> decode(std::string_view text) const {
    Bytes bytes(text.size() * digit_bits_ / 8);
    uint8_t* out = bytes.data();
    uint32_t pending = 0;
    int pending_bits = 0;
    for (const char digit : text) {
      const int8_t value = values_[static_cast<uint8_t>(digit)];
      if (value < 0) {
        return std::nullopt;
      }
      pending = pending << digit_bits_ | value;
      pending_bits += digit_bits_;
      if (pending_bits >= 8) {
        pending_bits -= 8;
        *out++ = static_cast<uint8_t>(pending >> pending_bits);
      }
    }
    if (pending_bits >= digit_bits_ || (pending & ((1U << pending_bits) - 1)) != 0) {
      return std::nullopt;
    }
    return bytes;
  }

 private:
  std::string_view digits_;
  int digit_bits_;
  std::array<int8_t, 256> values_{};
};

constexpr Alphabet hex_alphabet("0123456789ABCDEF");
constexpr Alphabet base32hex_alphabet("0123456789ABCDEFGHIJKLMNOPQRSTUV");
constexpr Alphabet base64_alphabet("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

}  // namespace

std::string to_hex(ByteView bytes) {
  return hex_alphabet.encode(bytes);
}

std::string to_base32hex(ByteView bytes) {
  return base32hex_alphabet.encode(bytes);
}

std::string to_base64(ByteView bytes) {
  std::string text = base64_alphabet.encode(bytes);
  text.append((4 - text.size() % 4) % 4, '=');
  return text;
}

std::optional<Bytes> from_hex(std::string_view text) {
  return hex_alphabet.decode(text);
}

std::optional<Bytes> from_base32hex(std::string_view text) {
  return base32hex_alphabet.decode(text);
}

std::optional<Bytes> from_base64(std::string_view text) {
  if (text.size() % 4 != 0) {
    return std::nullopt;
  }
  text.remove_suffix(text.ends_with("==") ? 2 : text.ends_with('=') ? 1 : 0);
  return base64_alphabet.decode(text);
}

}  // namespace trihop::wire
