#pragma once

#include <cstddef>
#include <cstdint>

namespace trihop::resolver {

/// Starts loading the first two cache lines of the bytes, and their last.
inline void prefetch_bytes(const uint8_t* start, size_t size) {
  constexpr size_t cache_line_size = 64;
  __builtin_prefetch(start);
  __builtin_prefetch(start + (size > cache_line_size ? cache_line_size : 0));
  __builtin_prefetch(start + size - 1);
  // Without this, GCC sees no effect in a function that only prefetches, and drops the calls to it.
  asm volatile("");
}

}  // namespace trihop::resolver
