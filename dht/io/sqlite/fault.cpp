#include "dht/io/sqlite/fault.h"

#include <sqlite3.h>

#include <cerrno>
#include <system_error>

namespace trihop::dht {

Fault Fault::of_sqlite(int status, std::string message, int system_error) {
  const bool looks_damaged = status == SQLITE_CORRUPT || status == SQLITE_NOTADB;
  const bool is_from_system = status == SQLITE_IOERR || status == SQLITE_CANTOPEN || status == SQLITE_FULL;
  Fault cause = of_system(system_error);
  if (looks_damaged ? cause.kind == Kind::device : is_from_system && cause.kind != Kind::other) {
    return cause;
  }
  if (status == SQLITE_FULL) {
    return of_system(ENOSPC);
  }
  if (is_from_system && system_error != 0) {
    message += fmt::format(" ({})", cause.detail);
  }
  return {looks_damaged ? Kind::damage : Kind::other, std::move(message)};
}

Fault Fault::of_system(int system_error) {
  std::string words = std::generic_category().message(system_error);
  switch (system_error) {
    case ENOSPC:
      return {Kind::disk_full, std::move(words)};
    case EDQUOT:
      return {Kind::quota, std::move(words)};
    case EFBIG:
      return {Kind::file_size_limit, std::move(words)};
    // The three for which SQLite calls a file that it could not read corrupt.
    case EIO:
    case ENXIO:
    case ERANGE:
      return {Kind::device, std::move(words)};
    default:
      return {Kind::other, std::move(words)};
  }
}

std::string Fault::explain(const std::string& path) const {
  switch (kind) {
    case Kind::disk_full:
      return fmt::format("the disk that holds {} is full. Free some space on it", path);
    case Kind::quota:
      return fmt::format("the disk quota for {} is used up. Raise the quota, or delete files that count against it",
                         path);
    case Kind::file_size_limit:
      return fmt::format(
          "{} has reached the limit on a file's size, a quota on this process. Raise it (ulimit -f, or LimitFSIZE in "
          "systemd), or delete zones",
          path);
    case Kind::device:
      return fmt::format("the disk that holds {} reports an error: {}. If this persists, replace the disk", path,
                         detail);
    case Kind::damage:
      return fmt::format(
          "{}: {}. If this persists, join the cluster again with an empty data folder, or restore a backup", path,
          detail);
    case Kind::other:
      break;
  }
  return fmt::format("{}: {}", path, detail);
}

}  // namespace trihop::dht
