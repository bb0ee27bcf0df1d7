#pragma once

#include <map>

#include "resolver/query/cache/cached_answer.h"

namespace trihop::resolver {

/// When this node flushed which names. It keeps out the answers from before a flush that were on their way at the time,
/// or that a node which missed the flush still has.
class FlushLog {
 public:
  /// Past this many names, the log treats them as one flush of everything, which only costs some upstream queries.
  static constexpr size_t max_names = 4096;

  void note(const wire::Name& name, dht::Instant now);
  bool forbids(const CachedAnswer& answer) const;

 private:
  bool was_flushed_since(wire::NameView name, dht::Instant made) const;

  std::map<wire::Name, dht::Instant, std::less<>> flushed_at_;
};

}  // namespace trihop::resolver
