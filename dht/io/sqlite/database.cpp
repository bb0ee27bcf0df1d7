#include "dht/io/sqlite/database.h"

#include <sqlite3.h>

#include <cerrno>
#include <utility>

namespace trihop::dht {
namespace {

/// Readers hold no lock that a commit needs, except briefly while they open or close the file.
constexpr int busy_timeout_ms = 5000;

struct ValueBinder {
  int operator()(std::int64_t number) const { return sqlite3_bind_int64(statement, position, number); }

  // SQLite takes a null pointer, which an empty value may have, for NULL.
  int operator()(ByteView bytes) const {
    return bytes.empty() ? sqlite3_bind_zeroblob(statement, position, 0)
                         : sqlite3_bind_blob64(statement, position, bytes.data(), bytes.size(), SQLITE_STATIC);
  }
  int operator()(std::string_view text) const {
    return sqlite3_bind_text64(statement, position, text.empty() ? "" : text.data(), text.size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }

  sqlite3_stmt* statement;
  int position;
};

}  // namespace

template <typename Call>
int Database::attempt(Call call) {
  // sqlite3_system_errno() is not set by a failed commit, nor for a read error that is reported as corruption.
  errno = 0;
  const int status = call();
  const int system_error = errno;
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE) {
    // The low byte is the primary code.
    fault_ = Fault::of_sqlite(status & 0xff, sqlite3_errmsg(connection_), system_error);
  }
  return status;
}

Database::Rows::~Rows() {
  sqlite3_reset(statement_);
}

bool Database::Rows::next() {
  if (!database_.ok()) {
    return false;
  }
  return database_.attempt([this] { return sqlite3_step(statement_); }) == SQLITE_ROW;
}

std::int64_t Database::Rows::integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

ByteView Database::Rows::bytes(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

Database::Database(const std::string& path, Sharing sharing) {
  const char* file_system = sharing == Sharing::this_process ? "unix-excl" : nullptr;
  attempt([&] {
    return sqlite3_open_v2(path.c_str(), &connection_, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, file_system);
  });
  if (!ok()) {
    return;
  }
  // The log's two files stay after closing, since a full disk may not let them be made again.
  int persist = 1;
  sqlite3_file_control(connection_, "main", SQLITE_FCNTL_PERSIST_WAL, &persist);
  sqlite3_busy_timeout(connection_, busy_timeout_ms);
  const auto note_log_size = [](void* self, sqlite3* /*connection*/, const char* /*name*/, int pages) {
    static_cast<Database*>(self)->log_pages_ = pages;
    return SQLITE_OK;
  };
  sqlite3_wal_hook(connection_, note_log_size, this);
}

Database::~Database() {
  for (const auto& [sql, statement] : statements_) {
    sqlite3_finalize(statement);
  }
  sqlite3_close(connection_);
}

void Database::run_script(const char* sql) {
  if (ok()) {
    attempt([&] { return sqlite3_exec(connection_, sql, nullptr, nullptr, nullptr); });
  }
}

Database::Rows Database::query(const char* sql, std::initializer_list<Value> values) {
  sqlite3_stmt*& statement = statements_[sql];
  if (ok() && statement == nullptr) {
    attempt([&] { return sqlite3_prepare_v3(connection_, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr); });
  }
  int position = 0;
  for (const Value& value : values) {
    if (ok()) {
      attempt([&] { return std::visit(ValueBinder{statement, ++position}, value); });
    }
  }
  return {*this, statement};
}

std::int64_t Database::query_integer(const char* sql) {
  Rows rows = query(sql);
  return rows.next() ? rows.integer(0) : 0;
}

std::int64_t Database::last_row_id() const {
  return sqlite3_last_insert_rowid(connection_);
}

bool Database::checkpoint(Checkpoint mode) {
  if (!ok()) {
    return false;
  }
  const int reusing = mode == Checkpoint::truncate ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_RESTART;
  int pages = 0;
  int copied = 0;
  sqlite3_busy_timeout(connection_, 0);
  const int status = attempt([&] {
    return sqlite3_wal_checkpoint_v2(connection_, nullptr,
                                     mode == Checkpoint::copy ? SQLITE_CHECKPOINT_PASSIVE : reusing, &pages, &copied);
  });
  sqlite3_busy_timeout(connection_, busy_timeout_ms);
  if (status == SQLITE_BUSY) {
    fault_.reset();
  }
  const bool is_done = status == SQLITE_OK && copied == pages;
  if (is_done && mode != Checkpoint::copy) {
    log_pages_ = 0;
  }
  return is_done;
}

void Database::drop_cached_pages() {
  sqlite3_db_release_memory(connection_);
}

void Database::interrupt() {
  sqlite3_interrupt(connection_);
}

Attempt Database::finish() {
  if (ok()) {
    return {};
  }
  roll_back();
  drop_cached_pages();
  return tl::unexpected(*std::exchange(fault_, std::nullopt));
}

void Database::roll_back() {
  if (sqlite3_get_autocommit(connection_) == 0) {
    sqlite3_exec(connection_, "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

}  // namespace trihop::dht
