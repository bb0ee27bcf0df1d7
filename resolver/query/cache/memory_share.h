#pragma once

#include "resolver/query/cache/answer_cache.h"
#include "resolver/query/cache/block_cache.h"

namespace trihop::resolver {

/// Divides one budget between cached blocks and cached answers. Each may use what the other does not need, and each
/// can claim half.
class MemoryShare {
 public:
  MemoryShare(BlockCache& blocks, AnswerCache& answers, size_t total)
      : blocks_(blocks), answers_(answers), total_(total) {
    rebalance();
  }

  /// Call after either has grown.
  void rebalance() {
    // Blocks are left some room to grow into, by which they show that they need more.
    const size_t claimed_by_blocks = std::min(total_ / 2, blocks_.usage().bytes + total_ / 16);
    answers_.set_budget(total_ - claimed_by_blocks);
    blocks_.set_budget(total_ - answers_.usage().bytes);
  }

 private:
  BlockCache& blocks_;
  AnswerCache& answers_;
  size_t total_;
};

}  // namespace trihop::resolver
