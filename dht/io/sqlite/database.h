#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>

#include "dht/bytes.h"
#include "dht/io/sqlite/fault.h"

struct sqlite3;
struct sqlite3_stmt;

namespace trihop::dht {

/// A connection to SQLite, for one thread at a time. After the first fault it runs nothing until finish(), so
/// callers test for one once, at the end.
class Database {
 public:
  using Value = std::variant<std::int64_t, ByteView, std::string_view>;

  /// Sharing with other processes takes a file for the log's index, and so some room on the disk.
  enum class Sharing : std::uint8_t { any_process, this_process };

  /// Each copies the log into the main file. `restart` also lets the log be reused, and `truncate` empties its file.
  enum class Checkpoint : std::uint8_t { copy, restart, truncate };

  /// The rows of a query, which hold its read lock while they last.
  class Rows {
   public:
    Rows(Database& database, sqlite3_stmt* statement) : database_(database), statement_(statement) {}
    Rows(const Rows&) = delete;
    ~Rows();

    bool next();
    std::int64_t integer(int column) const;

    /// Lasts until the next row.
    ByteView bytes(int column) const;

   private:
    Database& database_;
    sqlite3_stmt* statement_;
  };

  /// The file must exist.
  explicit Database(const std::string& path, Sharing sharing = Sharing::any_process);
  Database(const Database&) = delete;
  ~Database();

  /// Runs statements that take no values.
  void run_script(const char* sql);

  /// `sql` must be a literal, since its address names the prepared statement. The values must outlive the rows.
  Rows query(const char* sql, std::initializer_list<Value> values = {});
  void run(const char* sql, std::initializer_list<Value> values = {}) { query(sql, values).next(); }

  /// The first column of the first row, or zero.
  std::int64_t query_integer(const char* sql);

  std::int64_t last_row_id() const;

  /// The size of the write-ahead log, as of the last commit.
  std::size_t log_pages() const { return log_pages_; }

  /// SQLite is told never to do this by itself. It waits for no reader: false, with no fault, if one is in the way.
  bool checkpoint(Checkpoint mode);

  void drop_cached_pages();

  /// Makes the statement that is running fail. Safe on any thread.
  void interrupt();

  bool ok() const { return !fault_; }

  /// Gives the fault, if there was one. It then rolls back any open transaction, and statements run again.
  Attempt finish();

  void roll_back();

 private:
  /// Makes a call to SQLite, notes its fault, and gives its status.
  template <typename Call>
  int attempt(Call call);

  sqlite3* connection_ = nullptr;
  std::map<const char*, sqlite3_stmt*> statements_;
  std::size_t log_pages_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace trihop::dht
