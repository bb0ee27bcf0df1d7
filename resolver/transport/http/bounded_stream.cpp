#include "resolver/transport/http/bounded_stream.h"

#include <poll.h>

#include "resolver/transport/http/limits.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {

void BoundedStream::expect_head() {
  is_in_head_ = true;
  allow(max_head_size, head_timeout);
}

void BoundedStream::expect_body(std::size_t limit) {
  is_in_head_ = false;
  // With room for the framing of chunks.
  allow(2 * limit, upload_timeout);
}

void BoundedStream::allow(std::size_t bytes, std::chrono::seconds time) {
  allowance_ = bytes;
  deadline_ = Time::clock::now() + time;
}

void BoundedStream::discard_input() {
  allow(0, linger_timeout);
  while (refill()) {
  }
}

ssize_t BoundedStream::read(char* out, std::size_t size) {
  has_failed_ = has_failed_ || allowance_ == 0 || (unread_.empty() && !refill());
  if (has_failed_) {
    return -1;
  }
  size = std::min({is_in_head_ ? std::min<std::size_t>(size, 1) : size, unread_.size(), allowance_});
  std::copy_n(unread_.begin(), size, out);
  const std::size_t tail = std::min(size, last_read_.size());
  last_read_.erase(0, tail).append(out + size - tail, tail);
  // The library matches a Range header with a recursive regular expression, and a long one overflows a stack of 4 MiB.
  // We serve no ranges, so the header reaches it under another name.
  if (is_in_head_ && size == 1 && wire::equal_ignoring_case(last_read_, "\nrange")) {
    *out = '_';
  }
  unread_ = unread_.subspan(size);
  allowance_ -= size;
  return static_cast<ssize_t>(size);
}

ssize_t BoundedStream::write(const char* bytes, std::size_t size) {
  for (wire::ByteView rest = wire::as_bytes({bytes, size}); !rest.empty();) {
    const std::optional<std::size_t> written = channel_.write(rest);
    if (!written || (*written == 0 && !wait_until(Time::clock::now() + stall_timeout, true))) {
      has_failed_ = true;
      return -1;
    }
    rest = rest.subspan(*written);
  }
  return static_cast<ssize_t>(size);
}

bool BoundedStream::refill() {
  const Time deadline = std::min(deadline_, Time::clock::now() + stall_timeout);
  while (Time::clock::now() < deadline) {
    const std::optional<std::size_t> size = channel_.read(buffer_);
    if (size != 0U) {
      unread_ = wire::ByteView(buffer_).first(size.value_or(0));
      return size.has_value();
    }
    wait_until(deadline, channel_.read_waits_to_write());
  }
  return false;
}

bool BoundedStream::wait_until(Time deadline, bool to_write) const {
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Time::clock::now());
  pollfd watched{channel_.socket(), static_cast<std::int16_t>(to_write ? POLLOUT : POLLIN), 0};
  return left.count() > 0 && ::poll(&watched, 1, static_cast<int>(left.count())) != 0;
}

}  // namespace trihop::resolver::http
