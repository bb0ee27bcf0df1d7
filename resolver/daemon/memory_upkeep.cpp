#include "resolver/daemon/memory_upkeep.h"

#include <malloc.h>
#include <sys/mman.h>

#include "wire/huge_pages.h"

namespace trihop::resolver {
namespace {

/// Lets the other threads drop their share of the work's buffers first.
constexpr dht::Duration tidying_delay = std::chrono::milliseconds(50);

/// For what repair, queries and imports at other nodes leave behind.
constexpr dht::Duration tidying_interval = std::chrono::seconds(30);

/// The rest of a huge page may be memory that the process had given back.
constexpr size_t least_bytes_in_huge_page = wire::huge_page_size / 16 * 15;

/// MADV_COLLAPSE, which glibc 2.36 does not name. Kernels before 6.1 refuse it, and no harm is done.
constexpr int collapse_advice = 25;

/// The blocks of a large zone are made, or read, one after another, so they lie close together in the heap.
std::vector<const uint8_t*> huge_pages_filled_by(const BlockCache& cache) {
  std::map<const uint8_t*, size_t> bytes_by_page;
  cache.for_each([&bytes_by_page](dht::ByteView block) {
    bytes_by_page[block.data() - reinterpret_cast<uintptr_t>(block.data()) % wire::huge_page_size] += block.size();
  });
  std::vector<const uint8_t*> pages;
  for (const auto& [page, bytes] : bytes_by_page) {
    if (bytes >= least_bytes_in_huge_page) {
      pages.push_back(page);
    }
  }
  return pages;
}

/// Neither step changes what memory holds, so it does not matter if a block has gone since its page was chosen.
bool trim_and_collapse(const std::vector<const uint8_t*>& pages) {
  const bool has_trimmed = ::malloc_trim(0) != 0;
  for (const uint8_t* page : pages) {
    ::madvise(const_cast<uint8_t*>(page), wire::huge_page_size, collapse_advice);
  }
  return has_trimmed;
}

}  // namespace

dht::Task<> keep_memory_tidy(dht::Clock& clock, dht::Worker& worker, const BlockCache& cache,
                             dht::Signal& much_has_changed) {
  while (true) {
    co_await clock.sleep(tidying_delay);
    worker.run([pages = huge_pages_filled_by(cache)] { return trim_and_collapse(pages); });
    co_await much_has_changed.wait_for(tidying_interval);
  }
}

}  // namespace trihop::resolver
