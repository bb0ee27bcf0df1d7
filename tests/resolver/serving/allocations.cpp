#include "tests/resolver/serving/allocations.h"

#include <openssl/crypto.h>

#include <cstdlib>
#include <new>

namespace {

thread_local size_t allocations_so_far = 0;

void* counted_reallocate(void* memory, size_t size) {
  ++allocations_so_far;
  return std::realloc(memory, size);
}

const int openssl_is_counted = CRYPTO_set_mem_functions(
    [](size_t size, const char*, int) { return counted_reallocate(nullptr, size); },
    [](void* memory, size_t size, const char*, int) { return counted_reallocate(memory, size); },
    [](void* memory, const char*, int) { std::free(memory); });

}  // namespace

size_t trihop::testing::allocation_count() {
  if (openssl_is_counted != 1) {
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
