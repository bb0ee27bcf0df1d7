#pragma once

#include <cstdint>
#include <string>

#include "dht/result.h"

namespace trihop::dht {

/// Why a call to SQLite failed. Its own codes do not tell: a quota is an I/O error to it, and a read error is damage.
struct Fault {
  enum class Kind : std::uint8_t { disk_full, quota, file_size_limit, device, damage, other };

  /// From SQLite's status and words, and the errno that the call left, if any.
  static Fault of_sqlite(int status, std::string message, int system_error);
  static Fault of_system(int system_error);

  bool is_lack_of_room() const {
    return kind == Kind::disk_full || kind == Kind::quota || kind == Kind::file_size_limit;
  }

  /// The cause and the cure, for the user.
  std::string explain(const std::string& path) const;

  Kind kind = Kind::other;
  std::string detail;
};

/// The outcome of some work on a database, for callers that act on the kind of fault.
using Attempt = tl::expected<void, Fault>;

}  // namespace trihop::dht
