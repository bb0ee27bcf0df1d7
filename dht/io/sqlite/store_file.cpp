#include "dht/io/sqlite/store_file.h"

#include <unistd.h>

#include "dht/io/file.h"
#include "dht/net/codec.h"

namespace trihop::dht {
namespace {

/// "thop", in the header field that SQLite keeps for telling one program's files from another's.
constexpr std::int64_t store_application_id = 0x74686f70;

/// Half the system calls of the default for a usual block, with little space lost.
constexpr std::size_t store_page_size = 8192;

// Content has a table of its own, so that opening reads none and a new stamp rewrites none.
constexpr const char* store_schema = R"(
  CREATE TABLE blocks (
    digest BLOB PRIMARY KEY, content_id INTEGER NOT NULL, key INTEGER NOT NULL, block_group INTEGER NOT NULL,
    has_links INTEGER NOT NULL, stamp INTEGER NOT NULL, size INTEGER NOT NULL
  ) WITHOUT ROWID;
  CREATE TABLE contents (id INTEGER PRIMARY KEY, content BLOB NOT NULL);
  CREATE TABLE named_values (name TEXT PRIMARY KEY, value BLOB NOT NULL);
)";

// SQLite's integers are signed; the bits are kept.
std::int64_t to_column(std::uint64_t number) {
  return static_cast<std::int64_t>(number);
}

std::uint64_t from_column(const Database::Rows& rows, int column) {
  return static_cast<std::uint64_t>(rows.integer(column));
}

}  // namespace

Result<std::unique_ptr<StoreFile>> StoreFile::open(const std::string& path) {
  if (::access(path.c_str(), F_OK) != 0) {
    if (const Result<> made = write_private_file(path, ""); !made) {
      return tl::unexpected(made.error());
    }
  }
  std::unique_ptr<StoreFile> file(new StoreFile(path));
  if (const Result<> prepared = file->prepare_tables(); !prepared) {
    return tl::unexpected(prepared.error());
  }
  return file;
}

Result<> StoreFile::prepare_tables() {
  // Debian's SQLite overwrites deleted content by default. The kernel caches pages, so SQLite's cache stays small.
  database_.run_script("PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST; PRAGMA cache_size = -1024");
  if (database_.query_integer("SELECT count(*) FROM sqlite_schema") == 0) {
    database_.run_script(fmt::format("PRAGMA page_size = {}; PRAGMA journal_mode = WAL; BEGIN; {}"
                                     "PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                     store_page_size, store_schema, store_application_id, format_version)
                             .c_str());
  }
  const std::int64_t application = database_.query_integer("PRAGMA application_id");
  const std::int64_t version = database_.query_integer("PRAGMA user_version");
  if (!database_.ok()) {
    return take_fault();
  }
  if (application != store_application_id) {
    return failure("{} is not a trihop store. Give --data another folder", path_);
  }
  if (version != format_version) {
    return failure("{} has format version {}, and this trihop reads only version {}. Run the release that wrote it",
                   path_, version, format_version);
  }
  return {};
}

Result<DiskContents> StoreFile::read_contents() {
  DiskContents contents;
  for (auto rows = database_.query("SELECT digest, key, block_group, has_links, stamp, size FROM blocks");
       rows.next();) {
    if (const std::optional<Digest> digest = decode<Digest>(rows.bytes(0))) {
      const BlockRef ref{*digest, Key{from_column(rows, 1)}, from_column(rows, 2), rows.integer(3) != 0};
      contents.blocks.push_back({ref, from_column(rows, 4), static_cast<std::uint32_t>(rows.integer(5))});
    }
  }
  for (auto rows = database_.query("SELECT name, value FROM named_values"); rows.next();) {
    const ByteView name = rows.bytes(0);
    const ByteView value = rows.bytes(1);
    contents.values.emplace(std::string(name.begin(), name.end()), Bytes(value.begin(), value.end()));
  }
  if (!database_.ok()) {
    return take_fault();
  }
  return contents;
}

Result<SharedBytes> StoreFile::read_block(const Digest& digest) {
  if (auto rows = database_.query("SELECT content FROM blocks JOIN contents ON id = content_id WHERE digest = ?",
                                  {digest.bytes});
      rows.next()) {
    const ByteView content = rows.bytes(0);
    return share(Bytes(content.begin(), content.end()));
  }
  if (!database_.ok()) {
    return take_fault();
  }
  return nullptr;
}

std::vector<Result<>> StoreFile::commit(std::span<const DiskBatch> batches) {
  std::vector<Result<>> outcomes(batches.size());
  if (!transact(batches, OldContent::free)) {
    database_.clear_fault();
    for (std::size_t index = 0; index < batches.size(); ++index) {
      outcomes[index] = commit_alone(batches[index]);
    }
  }
  return outcomes;
}

Result<> StoreFile::commit_alone(const DiskBatch& batch) {
  if (transact({&batch, 1}, OldContent::free)) {
    return {};
  }
  // Damaged pages cannot be freed, but must not keep a good copy out. On a full disk, emptying the log may make room.
  const OldContent old_content = database_.found_damage() ? OldContent::abandon : OldContent::free;
  const bool empty_the_log = database_.ran_out_of_space();
  database_.clear_fault();
  if (empty_the_log) {
    database_.checkpoint(true);
    database_.clear_fault();
  }
  if (transact({&batch, 1}, old_content)) {
    return {};
  }
  return take_fault();
}

bool StoreFile::transact(std::span<const DiskBatch> batches, OldContent old_content) {
  database_.run("BEGIN IMMEDIATE");
  for (const DiskBatch& batch : batches) {
    apply(batch, old_content);
  }
  database_.run("COMMIT");
  return database_.ok();
}

void StoreFile::apply(const DiskBatch& batch, OldContent old_content) {
  for (const Digest& digest : batch.erase) {
    erase(digest, old_content);
  }
  for (const auto& [entry, content] : batch.put) {
    erase(entry.ref.digest, old_content);
    database_.run("INSERT INTO contents (content) VALUES (?)", {*content});
    database_.run(
        "INSERT INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?)",
        {entry.ref.digest.bytes, database_.last_row_id(), to_column(entry.ref.key.bits), to_column(entry.ref.group),
         to_column(entry.ref.has_links ? 1 : 0), to_column(entry.stamp), to_column(entry.size)});
  }
  for (const auto& [digest, stamp] : batch.restamp) {
    database_.run("UPDATE blocks SET stamp = ? WHERE digest = ?", {to_column(stamp), digest.bytes});
  }
  for (const auto& [name, value] : batch.values) {
    if (value) {
      database_.run("INSERT INTO named_values VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2", {name, *value});
    } else {
      database_.run("DELETE FROM named_values WHERE name = ?", {name});
    }
  }
}

void StoreFile::erase(const Digest& digest, OldContent old_content) {
  if (old_content == OldContent::free) {
    database_.run("DELETE FROM contents WHERE id = (SELECT content_id FROM blocks WHERE digest = ?)", {digest.bytes});
  }
  database_.run("DELETE FROM blocks WHERE digest = ?", {digest.bytes});
}

std::size_t StoreFile::log_bytes() const {
  return database_.log_pages() * store_page_size;
}

Result<> StoreFile::checkpoint(bool shrink_log) {
  database_.checkpoint(shrink_log);
  if (!database_.ok()) {
    return take_fault();
  }
  return {};
}

tl::unexpected<std::string> StoreFile::take_fault() {
  std::string message = fmt::format("{}: {}", path_, database_.fault_message());
  if (database_.ran_out_of_space()) {
    message = fmt::format("the disk that holds {} is full. Free some space on it", path_);
  } else if (database_.found_damage()) {
    message += ". If this persists, join the cluster again with an empty data folder, or restore a backup";
  }
  database_.clear_fault();
  return tl::unexpected(std::move(message));
}

}  // namespace trihop::dht
