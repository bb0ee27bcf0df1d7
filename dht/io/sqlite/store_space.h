#pragma once

// How a store lives on a disk that may fill up.
//
// SQLite writes every change to its log first, so even deleting takes room, and the log can be emptied only by copying
// it into the main file. Two rules keep that from ever being stuck. The main file is grown before the commit that
// needs it, so a copy always fits. And new blocks never get the ballast's room, which is lent to all other changes for
// as long as each takes.

#include <functional>
#include <mutex>

#include "dht/disk/disk.h"
#include "dht/io/ballast.h"
#include "dht/io/descriptor.h"
#include "dht/io/sqlite/database.h"

namespace trihop::dht {

/// Half the system calls of the default for a usual block, with little space lost.
constexpr std::uint64_t store_page_size = 8192;

/// The room that a store's files take, and could take. For the writing thread; every call blocks.
class StoreSpace {
 public:
  enum class Need : std::uint8_t { ordinary, essential };
  enum class LogFile : std::uint8_t { keep, shrink };

  struct Parts {
    const std::string& path;
    const Descriptor& main_file;
    const Descriptor& log_index;
    Database& database;
    Ballast& ballast;

    /// Held by this process's reader during each read.
    std::mutex& reading;
  };

  explicit StoreSpace(Parts parts) : parts_(parts) {}

  /// Makes the changes, as one transaction.
  Attempt transact(Need need, const std::function<void()>& changes);

  /// Does the work, and again for as long as it lacks room and more can be made.
  Attempt with_room(Need need, const std::function<Attempt()>& work);

  /// Copies the log into the main file. If another program's read is in the way, it succeeds at once, and
  /// log_is_pinned() says so.
  Attempt empty_log(LogFile file);

  bool log_is_pinned() const { return log_is_pinned_; }
  std::uint64_t log_bytes() const { return parts_.database.log_pages() * store_page_size; }
  std::uint64_t log_file_bytes() const;

  /// The main file's pages. Test the database for a fault afterwards.
  std::uint64_t used_bytes();
  std::uint64_t unused_bytes();

  /// Also sizes the ballast for the catalog as it is now.
  void refill_ballast();

  /// SQLite maps the log's index into memory with only a byte written in each 4 KiB. Where a file system's blocks are
  /// smaller, touching the holes on a full disk kills the process. This fills them, and those of the next part.
  void back_log_index();

  Room room();

  const Parts& parts() const { return parts_; }

 private:
  std::uint64_t database_bytes();
  Attempt grow_main_file(Need need, std::uint64_t from, std::uint64_t to) const;
  void outwait_own_read() const;

  Parts parts_;
  bool log_is_pinned_ = false;
  std::uint64_t backed_index_bytes_ = 0;
};

}  // namespace trihop::dht
