#pragma once

namespace trihop::tools::experiments {

/// Has the main thread's heap grow on huge pages from now on, where the system allows it. A large simulation touches
/// gigabytes at random, and otherwise spends much of its time translating addresses.
void put_heap_on_huge_pages();

}  // namespace trihop::tools::experiments
