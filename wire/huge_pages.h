#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace trihop::wire {

inline constexpr size_t huge_page_size = size_t{2} << 20;

/// vector::reserve that asks the kernel for huge pages, where they fit. Without them, a third of the time that it
/// takes to read a large zone goes to page faults.
template <typename T>
void reserve_in_huge_pages(std::vector<T>& vector, size_t count) {
  vector.reserve(count);
  const size_t size = vector.capacity() * sizeof(T);
  const size_t misalignment = -reinterpret_cast<uintptr_t>(vector.data()) % huge_page_size;
  if (size >= misalignment + huge_page_size) {
    const size_t whole_pages = (size - misalignment) / huge_page_size;
    madvise(reinterpret_cast<char*>(vector.data()) + misalignment, whole_pages * huge_page_size, MADV_HUGEPAGE);
  }
}

}  // namespace trihop::wire
