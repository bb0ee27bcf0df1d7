#pragma once

#include <algorithm>

#include "wire/bytes.h"

/// Bitmaps of types and ports, where bit 0 is the highest bit of the first byte.
namespace trihop::wire {

inline bool has_bit(ByteView bitmap, size_t bit) {
  return bit / 8 < bitmap.size() && (bitmap[bit / 8] & 0x80 >> bit % 8) != 0;
}

/// The bitmap runs from `start` to the end of `bytes`, and grows as needed.
inline void set_bit(Bytes& bytes, size_t start, size_t bit) {
  bytes.resize(std::max(bytes.size(), start + bit / 8 + 1));
  bytes[start + bit / 8] |= 0x80 >> bit % 8;
}

}  // namespace trihop::wire
