#include "tools/experiments/huge_heap.h"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

#include "wire/huge_pages.h"

namespace trihop::tools::experiments {

void put_heap_on_huge_pages() {
  // Above what any experiment needs. It is only address space until it is touched.
  constexpr std::size_t room = std::size_t{8} << 30;
  constexpr int glibc_default_mappings = 65536;
  // The room must come from the heap itself, and stay there once it is freed.
  ::mallopt(M_MMAP_MAX, 0);
  ::mallopt(M_TRIM_THRESHOLD, -1);
  if (void* start = std::aligned_alloc(wire::huge_page_size, room)) {
    ::madvise(start, room, MADV_HUGEPAGE);
    std::free(start);
  }
  ::mallopt(M_MMAP_MAX, glibc_default_mappings);
}

}  // namespace trihop::tools::experiments
