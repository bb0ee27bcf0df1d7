#include "tests/resolver/query/pipeline/allocations.h"

#include <openssl/crypto.h>

#include <cstdlib>
#include <new>

namespace {

thread_local size_t allocations_so_far = 0;

void* counted_reallocate(void* memory, size_t size) {
  ++allocations_so_far;
  return std::realloc(memory, size);
}

bool openssl_is_counted = false;

void count_openssl() {
  openssl_is_counted =
      1 == CRYPTO_set_mem_functions(
               [](size_t size, const char*, int) { return counted_reallocate(nullptr, size); },
               [](void* memory, size_t size, const char*, int) { return counted_reallocate(memory, size); },
               [](void* memory, const char*, int) { std::free(memory); });
}

/// OpenSSL takes the functions only before its first allocation, which another library's initialiser may make.
[[gnu::used, gnu::section(".preinit_array")]] void (*count_openssl_from_the_start)() = count_openssl;

}  // namespace

size_t trihop::testing::allocation_count() {
  if (!openssl_is_counted) {
    std::abort();
  }
  return allocations_so_far;
}

void* operator new(size_t size) {
  return counted_reallocate(nullptr, size);
}

void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return counted_reallocate(nullptr, size);
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
  std::free(memory);
}

[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept {
  std::free(memory);
}
