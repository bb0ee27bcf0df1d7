#pragma once

#include "resolver/query/pipeline/triage.h"

namespace trihop::resolver {

/// How large a response may be, and the OPT record that closes it: cookie, NSID, keepalive, errors and padding. It
/// does not allocate.
class Envelope {
 public:
  /// `now` is in seconds since 1970. `reserved` bytes are kept free for a TSIG record.
  Envelope(const Triage& request, std::string_view nsid, CookieMaker& cookies, uint32_t now, size_t reserved = 0);

  /// The size that the rest of the response may have. The question always fits.
  size_t room() const { return std::max<size_t>(limit_ - opt_size_, request_.query.question_end); }

  bool client_is_proven() const { return cookie_ && cookie_->client_is_proven; }

  /// Adds the OPT record, if the request had one, to the `size` bytes at `message`, and returns the new size. Options
  /// in `more` are left out if they do not fit.
  size_t seal(uint8_t* message, size_t size, const Rejection& status,
              std::span<const wire::EdnsOption> more = {}) const;

  /// How much room seal() needs at `message`.
  size_t most_after_sealing(size_t size, const Rejection& status, std::span<const wire::EdnsOption> more) const;

  /// What a request that was sorted to Route::ruled gets.
  Rejection rejection() const;

 private:
  const Triage& request_;
  std::string_view nsid_;
  std::optional<CookieReply> cookie_;
  bool with_keepalive_;
  size_t opt_size_ = 0;
  size_t limit_;
};

}  // namespace trihop::resolver
