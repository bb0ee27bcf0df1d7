#include "dht/io/sqlite/database.h"

#include <sqlite3.h>

namespace trihop::dht {
namespace {

/// Only this process's other connection ever holds a lock, and briefly.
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

Database::Rows::~Rows() {
  sqlite3_reset(statement_);
}

bool Database::Rows::next() {
  if (!database_.ok()) {
    return false;
  }
  const int status = sqlite3_step(statement_);
  database_.check(status);
  return status == SQLITE_ROW;
}

std::int64_t Database::Rows::integer(int column) const {
  return sqlite3_column_int64(statement_, column);
}

ByteView Database::Rows::bytes(int column) const {
  const auto* data = static_cast<const std::uint8_t*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

Database::Database(const std::string& path) {
  if (!check(sqlite3_open_v2(path.c_str(), &connection_, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr))) {
    return;
  }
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
    check(sqlite3_exec(connection_, sql, nullptr, nullptr, nullptr));
  }
}

Database::Rows Database::query(const char* sql, std::initializer_list<Value> values) {
  sqlite3_stmt*& statement = statements_[sql];
  if (ok() && statement == nullptr) {
    check(sqlite3_prepare_v3(connection_, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
  }
  int position = 0;
  for (const Value& value : values) {
    if (ok()) {
      check(std::visit(ValueBinder{statement, ++position}, value));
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

void Database::checkpoint(bool shrink_log) {
  const int mode = shrink_log ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_RESTART;
  if (ok() && check(sqlite3_wal_checkpoint_v2(connection_, nullptr, mode, nullptr, nullptr))) {
    log_pages_ = 0;
  }
}

bool Database::found_damage() const {
  return fault_ == SQLITE_CORRUPT || fault_ == SQLITE_NOTADB;
}

bool Database::ran_out_of_space() const {
  return fault_ == SQLITE_FULL;
}

void Database::clear_fault() {
  fault_ = SQLITE_OK;
  if (sqlite3_get_autocommit(connection_) == 0) {
    sqlite3_exec(connection_, "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

bool Database::check(int status) {
  if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE) {
    fault_ = status;
    fault_message_ = sqlite3_errmsg(connection_);
  }
  return ok();
}

}  // namespace trihop::dht
