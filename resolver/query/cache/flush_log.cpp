#include "resolver/query/cache/flush_log.h"

#include <algorithm>

namespace trihop::resolver {

void FlushLog::note(const wire::Name& name, dht::Instant now) {
  if (name.is_root() || flushed_at_.size() >= max_names) {
    flushed_at_ = {{wire::Name(), now}};
  } else {
    flushed_at_[name] = now;
  }
}

bool FlushLog::forbids(const CachedAnswer& answer) const {
  const auto was_flushed = [&](const wire::Name& name) { return was_flushed_since(name, answer.copy.made); };
  return was_flushed(answer.question.name) ||
         std::any_of(answer.aliases.targets.begin(), answer.aliases.targets.end(), was_flushed);
}

bool FlushLog::was_flushed_since(wire::NameView name, dht::Instant made) const {
  for (;; name = name.parent()) {
    if (const auto flush = flushed_at_.find(name); flush != flushed_at_.end() && made < flush->second) {
      return true;
    }
    if (name.is_root()) {
      return false;
    }
  }
}

}  // namespace trihop::resolver
