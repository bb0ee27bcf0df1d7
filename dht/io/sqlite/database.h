#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <variant>

#include "dht/bytes.h"

struct sqlite3;
struct sqlite3_stmt;

namespace trihop::dht {

/// A connection to SQLite, for one thread at a time. After the first fault it runs nothing until clear_fault(), so
/// callers test ok() once, at the end.
class Database {
 public:
  using Value = std::variant<std::int64_t, ByteView, std::string_view>;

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
  explicit Database(const std::string& path);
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

  /// Copies the log into the main file, which SQLite is told never to do by itself.
  void checkpoint(bool shrink_log);

  bool ok() const { return fault_ == 0; }
  bool found_damage() const;
  bool ran_out_of_space() const;
  const std::string& fault_message() const { return fault_message_; }

  /// Also rolls back any open transaction.
  void clear_fault();

 private:
  bool check(int status);

  sqlite3* connection_ = nullptr;
  std::map<const char*, sqlite3_stmt*> statements_;
  std::size_t log_pages_ = 0;
  int fault_ = 0;
  std::string fault_message_;
};

}  // namespace trihop::dht
