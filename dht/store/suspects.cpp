#include "dht/store/suspects.h"

#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

constexpr Duration suspect_retry_interval = 1s;

/// A failing disk may take long over each read, so a round of retries ends after this many have failed.
constexpr std::size_t max_failed_retries = 16;

/// A failing device can also give wrong bytes and no error. A copy that does so for this long has rotted.
constexpr Duration rot_span = 1min;

/// A disk that fails one read tends to fail thousands.
constexpr Duration read_error_log_interval = 1min;

}  // namespace

void Suspects::note_unreadable(const BlockRef& ref, const std::string& why) {
  if (!contains(ref) && (!error_logged_at_ || clock_.now() - *error_logged_at_ >= read_error_log_interval)) {
    error_logged_at_ = clock_.now();
    log::warning("cannot read block {:.16}, which will be tried again: {}", to_string(ref.digest), why);
  }
  add(ref).reset();
}

void Suspects::note_wrong_content(const BlockRef& ref) {
  if (std::optional<Instant>& since = add(ref); !since) {
    since = clock_.now();
    ++corrupt_found_;
    log::warning("block {} is corrupt on disk (wrong digest); it will be fetched again", to_string(ref.digest));
  }
}

bool Suspects::has_rotted(const BlockRef& ref) const {
  const auto found = wrong_since_.find(ref);
  return found != wrong_since_.end() && found->second && clock_.now() - *found->second >= rot_span;
}

std::optional<Instant>& Suspects::add(const BlockRef& ref) {
  std::optional<Instant>& since = wrong_since_[ref];
  if (retries_.empty()) {
    retries_.spawn(retry());
  }
  return since;
}

Task<> Suspects::retry() {
  BlockRef last;
  while (size() > 0) {
    co_await clock_.sleep(suspect_retry_interval);
    for (std::size_t failures = 0; failures < std::min(size(), max_failed_retries);) {
      const auto next = wrong_since_.upper_bound(last);
      last = (next == wrong_since_.end() ? wrong_since_.begin() : next)->first;
      const SharedBytes content = co_await reread_(last);
      failures += content ? 0 : 1;
    }
  }
}

}  // namespace trihop::dht
