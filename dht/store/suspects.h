#pragma once

#include <functional>
#include <map>

#include "dht/disk/block.h"
#include "dht/runtime/scope.h"

namespace trihop::dht {

/// The stored blocks whose latest read failed. Each is read again and again, until it is struck off.
class Suspects {
 public:
  /// Reads a block, and strikes it off if it is sound. Null if it is not.
  using Reread = std::function<Task<SharedBytes>(BlockRef)>;

  Suspects(Clock& clock, Reread reread) : clock_(clock), reread_(std::move(reread)), retries_(clock) {}

  void note_unreadable(const BlockRef& ref, const std::string& why);
  void note_wrong_content(const BlockRef& ref);

  /// Whether it was among them.
  bool strike_off(const BlockRef& ref) { return wrong_since_.erase(ref) != 0; }

  bool contains(const BlockRef& ref) const { return wrong_since_.contains(ref); }
  std::size_t size() const { return wrong_since_.size(); }

  /// Whether it has given wrong content for so long that there is no hope for it.
  bool has_rotted(const BlockRef& ref) const;

  /// How many have ever given wrong content.
  std::uint64_t corrupt_found() const { return corrupt_found_; }

 private:
  std::optional<Instant>& add(const BlockRef& ref);
  Task<> retry();

  Clock& clock_;
  Reread reread_;

  /// Every suspect, with a time unless its latest read gave an error.
  std::map<BlockRef, std::optional<Instant>> wrong_since_;

  std::uint64_t corrupt_found_ = 0;
  std::optional<Instant> error_logged_at_;
  Scope retries_;
};

}  // namespace trihop::dht
