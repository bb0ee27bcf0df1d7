#pragma once

#include <cstddef>

namespace trihop::testing {

/// How often this thread has allocated, with new or inside OpenSSL.
size_t allocation_count();

}  // namespace trihop::testing
