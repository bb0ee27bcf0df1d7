#include "dht/net/codec.h"

namespace trihop::dht {

void Encoder::put_raw(const void* data, std::size_t size) {
  constexpr std::size_t usual_message_size = 128;
  if (bytes_.empty()) {
    bytes_.reserve(usual_message_size);
  }
  const auto* first = static_cast<const std::uint8_t*>(data);
  bytes_.insert(bytes_.end(), first, first + size);
}

void Encoder::put_count(std::size_t count) {
  for (; count >= 0x80; count >>= 7) {
    bytes_.push_back(static_cast<std::uint8_t>(count | 0x80));
  }
  bytes_.push_back(static_cast<std::uint8_t>(count));
}

void Decoder::get_raw(void* data, std::size_t size) {
  if (size > rest_.size()) {
    fail();
    std::memset(data, 0, size);
  } else if (size > 0) {
    std::memcpy(data, rest_.data(), size);
    rest_ = rest_.subspan(size);
  }
}

std::size_t Decoder::get_count() {
  constexpr int most_bits = 35;
  std::size_t count = 0;
  for (int shift = 0; shift < most_bits; shift += 7) {
    std::uint8_t byte = 0;
    get(byte);
    count |= static_cast<std::size_t>(byte & 0x7f) << shift;
    if (byte < 0x80 && count <= rest_.size()) {
      return count;
    }
  }
  fail();
  return 0;
}

void Decoder::fail() {
  ok_ = false;
  rest_ = {};
}

void Codec<SharedBytes>::put(Encoder& out, const SharedBytes& value) {
  out.put(value != nullptr);
  if (value) {
    out.put(*value);
  }
}

void Codec<SharedBytes>::get(Decoder& in, SharedBytes& value) {
  std::optional<Bytes> bytes;
  in.get(bytes);
  value = bytes ? share(std::move(*bytes)) : nullptr;
}

}  // namespace trihop::dht
