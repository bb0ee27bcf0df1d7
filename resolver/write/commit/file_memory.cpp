#include "resolver/write/commit/file_memory.h"

#include "dht/runtime/log.h"

namespace trihop::resolver {
namespace {

constexpr std::string_view file_memory_prefix = "zone-file/";

/// A disk that hangs must not keep a file from a cluster that can store it elsewhere.
constexpr dht::Duration erasure_patience = std::chrono::seconds(2);

/// A full disk stays so until a person acts, so there is no hurry.
constexpr dht::Duration save_retry_interval = std::chrono::seconds(5);

std::string file_memory_name(const wire::Name& apex) {
  return std::string(file_memory_prefix) + apex.to_text();
}

}  // namespace

FileMemory::Files FileMemory::read(const dht::DiskContents& contents) {
  Files files;
  for (const auto& [name, value] : contents.values) {
    if (!name.starts_with(file_memory_prefix)) {
      continue;
    }
    if (const std::optional<RememberedFile> file = dht::decode<RememberedFile>(value)) {
      files.emplace(name, *file);
    }
  }
  return files;
}

FileMemory::FileMemory(dht::Clock& clock, dht::Disk& disk, const dht::Peer& self, Files stored)
    : clock_(clock), disk_(disk), self_(self), files_(std::move(stored)), saving_(clock) {}

const RememberedFile* FileMemory::recall(const wire::Name& apex) const {
  const auto found = files_.find(file_memory_name(apex));
  return found != files_.end() && found->second.node == self_.id ? &found->second : nullptr;
}

void FileMemory::remember(const wire::Name& apex, const dht::Digest& fingerprint, bool is_held_back) {
  const std::string name = file_memory_name(apex);
  const RememberedFile file{self_.id, fingerprint, is_held_back};
  const bool was_erased = erased_.erase(name) > 0;
  if (std::exchange(files_[name], file) == file && !was_erased) {
    return;
  }
  unsaved_.insert(name);
  if (saving_.empty()) {
    saving_.spawn(save());
  }
}

dht::Task<> FileMemory::erase_from_disk(wire::Name apex) {
  const std::string name = file_memory_name(apex);
  if (!files_.contains(name)) {
    co_return;
  }
  unsaved_.erase(name);
  erased_.insert(name);
  dht::DiskBatch erasure;
  erasure.values[name] = nullptr;
  const dht::Future<dht::Result<>> erased = disk_.write(std::move(erasure));
  co_await erased.get_within(erasure_patience);
}

dht::Task<> FileMemory::save() {
  for (bool has_warned = false; !unsaved_.empty();) {
    const std::set<std::string> names = std::exchange(unsaved_, {});
    dht::DiskBatch batch;
    for (const std::string& name : names) {
      batch.values[name] = dht::share(dht::encode(files_.at(name)));
    }
    const dht::Future<dht::Result<>> writing = disk_.write(std::move(batch));
    const dht::Result<> written = co_await writing.get();
    if (written) {
      continue;
    }
    if (!std::exchange(has_warned, true)) {
      dht::log::warning("cannot note which --zone files were loaded, and will keep trying: {}", written.error());
    }
    // An erasure may fit where a value does not.
    dht::DiskBatch erasure;
    for (const std::string& name : names) {
      erasure.values[name] = nullptr;
      if (!erased_.contains(name)) {
        unsaved_.insert(name);
      }
    }
    disk_.write(std::move(erasure));
    co_await clock_.sleep(save_retry_interval);
  }
}

}  // namespace trihop::resolver
