#pragma once

#include <functional>

#include "dht/consensus/roster.h"
#include "dht/lookup/router.h"
#include "dht/runtime/broken_rule.h"
#include "dht/store/messages.h"

namespace trihop::dht {

struct UploadOptions {
  Stamp stamp = 0;

  /// Ask each node what it has before sending. It costs a round trip, and saves sending what is there.
  bool ask_first = false;

  /// Told the number of blocks in each lot that is done.
  std::function<void(std::size_t blocks)> on_progress;

  /// Called if the upload fails after some node has taken blocks.
  std::function<void()> on_blocks_stranded;
};

struct UploadSummary {
  /// The blocks of which some node lacked a copy.
  std::size_t blocks_sent = 0;

  /// Counting every copy.
  std::uint64_t bytes_sent = 0;

  /// Of the block that has fewest.
  std::size_t copies = SIZE_MAX;
};

/// Makes the blocks of a write durable: on all their holders where those are up, and on stand-ins where they are not.
/// Repair later moves a stand-in's copy home.
class Uploader {
 public:
  Uploader(Messenger& messenger, Router& router, const Ledger& ledger, const Roster& roster, BrokenRule broken_rule);

  /// Fails unless every block is synced on two nodes, or on one where the cluster has one replica or one keeper. A lone
  /// node thus goes on writing if a newcomer dies before it has a vote. A write of several lots that is known not to
  /// fit fails before any is sent.
  Task<Result<UploadSummary>> upload(std::vector<Block> blocks, UploadOptions options);

  /// How many that is just now. A lone node may have gained a fellow keeper by the time that its upload ends.
  std::size_t copies_required() const;

 private:
  class Upload;

  std::size_t copies_wanted() const;

  Messenger& messenger_;
  Router& router_;
  const Ledger& ledger_;
  const Roster& roster_;
  BrokenRule broken_rule_;
};

}  // namespace trihop::dht
