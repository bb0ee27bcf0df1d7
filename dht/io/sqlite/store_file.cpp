#include "dht/io/sqlite/store_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "dht/io/file.h"
#include "dht/net/codec.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

/// "thop", in the header field that SQLite keeps for telling one program's files from another's.
constexpr std::int64_t store_application_id = 0x74686f70;

// Debian's SQLite overwrites deleted content by default. The kernel caches pages, so SQLite's cache stays small. Any
// limit on the log's size makes closing empty its file; this one is above what the log reaches by itself.
constexpr const char* connection_settings =
    "PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST; PRAGMA cache_size = -1024; "
    "PRAGMA journal_size_limit = 268435456";

// Content has a table of its own, so that opening reads none and a new stamp rewrites none.
constexpr const char* store_schema = R"(
  CREATE TABLE blocks (
    digest BLOB PRIMARY KEY, content_id INTEGER NOT NULL, key INTEGER NOT NULL, block_group INTEGER NOT NULL,
    has_links INTEGER NOT NULL, stamp INTEGER NOT NULL, size INTEGER NOT NULL
  ) WITHOUT ROWID;
  CREATE TABLE contents (id INTEGER PRIMARY KEY, content BLOB NOT NULL);
  CREATE TABLE named_values (name TEXT PRIMARY KEY, value BLOB NOT NULL);
)";

/// A disk may take seconds over a bad sector, and writes wait meanwhile.
constexpr Duration rest_after_bad_page = 10min;

// SQLite's integers are signed; the bits are kept.
std::int64_t to_column(std::uint64_t number) {
  return static_cast<std::int64_t>(number);
}

std::uint64_t from_column(const Database::Rows& rows, int column) {
  return static_cast<std::uint64_t>(rows.integer(column));
}

StoreSpace::Need need_of(std::span<const DiskBatch> batches) {
  const bool adds_data = std::any_of(batches.begin(), batches.end(), std::mem_fn(&DiskBatch::adds_data));
  return adds_data ? StoreSpace::Need::ordinary : StoreSpace::Need::essential;
}

}  // namespace

Result<std::unique_ptr<StoreFile>> StoreFile::open(const std::string& path) {
  if (::access(path.c_str(), F_OK) != 0) {
    if (const Result<> made = write_private_file(path, ""); !made) {
      return tl::unexpected(made.error());
    }
  }
  std::unique_ptr<StoreFile> file(new StoreFile(path, Database::Sharing::any_process));
  const Result<> shared = file->prepare_tables();
  if (shared) {
    file->log_index_ = Descriptor(::open((path + "-shm").c_str(), O_RDWR | O_CLOEXEC));
    file->space_.back_log_index();
    return file;
  }
  file.reset();
  file.reset(new StoreFile(path, Database::Sharing::this_process));
  if (!file->prepare_tables()) {
    return tl::unexpected(shared.error());
  }
  log::warning("{}. The store is open all the same, but no other program can read it until this node restarts",
               shared.error());
  return file;
}

StoreFile::StoreFile(const std::string& path, Database::Sharing sharing)
    : path_(path),
      ballast_(path + "-ballast"),
      main_file_(::open(path.c_str(), O_RDWR | O_CLOEXEC)),
      writer_(path, sharing),
      reader_(path, sharing) {}

Result<> StoreFile::prepare_tables() {
  writer_.run_script(connection_settings);
  if (writer_.query_integer("SELECT count(*) FROM sqlite_schema") == 0) {
    writer_.run_script(fmt::format("PRAGMA page_size = {}; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
                                   "BEGIN; {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                   store_page_size, store_schema, store_application_id, format_version)
                           .c_str());
  }
  const std::int64_t application = writer_.query_integer("PRAGMA application_id");
  const std::int64_t version = writer_.query_integer("PRAGMA user_version");
  if (Result<> read = explained(writer_.finish()); !read) {
    return read;
  }
  if (application != store_application_id) {
    return failure("{} is not a trihop store. Give --data another folder", path_);
  }
  if (version != format_version) {
    return failure("{} has format version {}, and this trihop reads only version {}. Run the release that wrote it",
                   path_, version, format_version);
  }
  reader_.run_script(connection_settings);
  return explained(reader_.finish());
}

Result<DiskContents> StoreFile::read_contents() {
  DiskContents contents;
  for (auto rows = reader_.query("SELECT digest, key, block_group, has_links, stamp, size FROM blocks"); rows.next();) {
    if (const std::optional<Digest> digest = decode<Digest>(rows.bytes(0))) {
      const BlockRef ref{*digest, Key{from_column(rows, 1)}, from_column(rows, 2), rows.integer(3) != 0};
      contents.blocks.push_back({ref, from_column(rows, 4), static_cast<std::uint32_t>(rows.integer(5))});
    }
  }
  for (auto rows = reader_.query("SELECT name, value FROM named_values"); rows.next();) {
    const ByteView name = rows.bytes(0);
    const ByteView value = rows.bytes(1);
    contents.values.emplace(std::string(name.begin(), name.end()), Bytes(value.begin(), value.end()));
  }
  return explained(reader_.finish()).map([&contents] { return std::move(contents); });
}

Result<SharedBytes> StoreFile::read_block(const Digest& digest, bool afresh) {
  const std::lock_guard lock(reading_);
  if (afresh) {
    reader_.drop_cached_pages();
  }
  if (auto rows =
          reader_.query("SELECT content FROM blocks JOIN contents ON id = content_id WHERE digest = ?", {digest.bytes});
      rows.next()) {
    const ByteView content = rows.bytes(0);
    return share(Bytes(content.begin(), content.end()));
  }
  return explained(reader_.finish()).map([] { return SharedBytes(); });
}

std::vector<Result<>> StoreFile::commit(std::span<const DiskBatch> batches) {
  std::vector<Result<>> outcomes(batches.size());
  if (batches.size() == 1 || !transact(batches, OldContent::free)) {
    for (std::size_t index = 0; index < batches.size(); ++index) {
      outcomes[index] = commit_alone(batches[index]);
    }
  }
  return outcomes;
}

void StoreFile::free_abandoned(Instant now) {
  if (abandoned_.empty() || now < next_freeing_) {
    return;
  }
  const std::int64_t id = abandoned_.front();
  abandoned_.pop_front();
  // An id whose row was missing may have been given to a new block since.
  const auto free = [this, id] {
    writer_.run("DELETE FROM contents WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM blocks WHERE content_id = ?1)", {id});
  };
  if (!space_.transact(StoreSpace::Need::essential, free)) {
    abandoned_.push_back(id);
    next_freeing_ = now + rest_after_bad_page;
  }
}

Result<> StoreFile::commit_alone(const DiskBatch& batch) {
  const std::span<const DiskBatch> alone(&batch, 1);
  const auto attempt = [&](OldContent old_content) {
    return space_.with_room(need_of(alone), [&] { return transact(alone, old_content); });
  };
  Attempt outcome = attempt(OldContent::free);
  // Pages that cannot be read cannot be freed, but must not keep a good copy out.
  if (!outcome && (outcome.error().kind == Fault::Kind::damage || outcome.error().kind == Fault::Kind::device)) {
    outcome = attempt(OldContent::abandon);
  }
  if (!outcome && outcome.error().is_lack_of_room() && space_.log_is_pinned()) {
    return failure("{}, or end the program that is reading that file", outcome.error().explain(path_));
  }
  return explained(outcome);
}

Attempt StoreFile::transact(std::span<const DiskBatch> batches, OldContent old_content) {
  const std::size_t abandoned_before = abandoned_.size();
  Attempt outcome = space_.transact(need_of(batches), [&] {
    for (const DiskBatch& batch : batches) {
      apply(batch, old_content);
    }
  });
  if (!outcome) {
    abandoned_.resize(abandoned_before);
  }
  return outcome;
}

void StoreFile::apply(const DiskBatch& batch, OldContent old_content) {
  for (const Digest& digest : batch.erase) {
    erase(digest, old_content);
  }
  for (const auto& [entry, content] : batch.put) {
    erase(entry.ref.digest, old_content);
    writer_.run("INSERT INTO contents (content) VALUES (?)", {*content});
    writer_.run(
        "INSERT INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?)",
        {entry.ref.digest.bytes, writer_.last_row_id(), to_column(entry.ref.key.bits), to_column(entry.ref.group),
         to_column(entry.ref.has_links ? 1 : 0), to_column(entry.stamp), to_column(entry.size)});
  }
  for (const auto& [digest, stamp] : batch.restamp) {
    writer_.run("UPDATE blocks SET stamp = ? WHERE digest = ?", {to_column(stamp), digest.bytes});
  }
  for (const auto& [name, value] : batch.values) {
    if (value) {
      writer_.run("INSERT INTO named_values VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2", {name, *value});
    } else {
      writer_.run("DELETE FROM named_values WHERE name = ?", {name});
    }
  }
}

void StoreFile::erase(const Digest& digest, OldContent old_content) {
  if (old_content == OldContent::free) {
    writer_.run("DELETE FROM contents WHERE id = (SELECT content_id FROM blocks WHERE digest = ?)", {digest.bytes});
  } else if (auto rows = writer_.query("SELECT content_id FROM blocks WHERE digest = ?", {digest.bytes}); rows.next()) {
    abandoned_.push_back(rows.integer(0));
  }
  writer_.run("DELETE FROM blocks WHERE digest = ?", {digest.bytes});
}

Result<> StoreFile::explained(const Attempt& attempt) const {
  return attempt.map_error([this](const Fault& fault) { return fault.explain(path_); });
}

}  // namespace trihop::dht
