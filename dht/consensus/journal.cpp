#include "dht/consensus/journal.h"

#include "dht/net/codec.h"

namespace trihop::dht {
namespace {

constexpr const char* version_name = "catalog/version";
constexpr const char* snapshot_name = "catalog/snapshot";
constexpr std::string_view decision_prefix = "catalog/decision/";

/// Decisions give way to a new snapshot once they outweigh both the old one and this.
constexpr std::size_t least_size_to_compact = 64 << 10;

std::string decision_name(Position position) {
  return fmt::format("{}{:016x}", decision_prefix, position);
}

std::uint32_t stored_version(const DiskContents& disk) {
  return decode<std::uint32_t>(disk.values.at(version_name)).value_or(0);
}

}  // namespace

bool Journal::exists_in(const DiskContents& disk) {
  return disk.values.contains(version_name);
}

Result<Journal::Contents> Journal::load(const DiskContents& disk) {
  if (const std::uint32_t version = stored_version(disk); version < first_level || version > latest_level) {
    return failure("the stored catalog has format version {}, and this trihop reads only up to {}; run a newer trihop",
                   version, latest_level);
  }
  const auto stored = disk.values.find(snapshot_name);
  std::optional<Snapshot> snapshot = stored == disk.values.end() ? std::nullopt : decode<Snapshot>(stored->second);
  if (!snapshot) {
    return failure(
        "the stored catalog is damaged, or of a later release; run that, or join the cluster again with an empty data "
        "folder");
  }
  Contents contents{std::move(*snapshot)};
  for (Position position = contents.snapshot.position + 1; disk.values.contains(decision_name(position)); ++position) {
    contents.decisions.push_back(share(disk.values.at(decision_name(position))));
  }
  return contents;
}

std::map<std::string, SharedBytes> Journal::values_for(const Snapshot& snapshot) {
  return {{version_name, share(encode(std::uint32_t{snapshot.charter.level}))},
          {snapshot_name, share(encode(snapshot))}};
}

Journal::Journal(Disk& disk, const DiskContents& contents)
    : disk_(disk), stored_level_(static_cast<Level>(stored_version(contents))), level_(stored_level_) {
  for (const auto& [name, value] : contents.values) {
    if (name == snapshot_name) {
      snapshot_size_ = value.size();
    } else if (name.starts_with(decision_prefix)) {
      decision_names_.push_back(name);
      decisions_size_ += value.size();
    }
  }
}

Task<Result<>> Journal::append(Position first, std::vector<SharedBytes> decisions, std::function<Snapshot()> current) {
  DiskBatch batch;
  if (!complete_ || decisions_size_ > std::max(snapshot_size_, least_size_to_compact)) {
    batch = snapshot_batch(current());
  }
  for (const SharedBytes& decision : decisions) {
    batch.values[decision_name(first++)] = decision;
  }
  return write(std::move(batch));
}

Task<Result<>> Journal::rewrite(const Snapshot& snapshot, DiskBatch also) {
  also.values.merge(snapshot_batch(snapshot).values);
  return write(std::move(also));
}

DiskBatch Journal::snapshot_batch(const Snapshot& snapshot) {
  require_level(snapshot.charter.level);
  DiskBatch batch{.values = values_for(snapshot)};
  for (const std::string& name : decision_names_) {
    batch.values[name] = nullptr;
  }
  return batch;
}

Task<Result<>> Journal::write(DiskBatch batch) {
  const Level level = level_;
  if (level != stored_level_ || batch.values.contains(version_name)) {
    batch.values[version_name] = share(encode(std::uint32_t{level}));
  }
  const std::map<std::string, SharedBytes> values = batch.values;
  // Stays false if this task is cancelled, since it then never learns what the disk holds.
  complete_ = false;
  const Future<Result<>> synced = disk_.write(std::move(batch));
  const Result<> written = co_await synced.get();
  if (!written) {
    co_return written;
  }
  complete_ = true;
  stored_level_ = level;
  if (const auto snapshot = values.find(snapshot_name); snapshot != values.end()) {
    snapshot_size_ = snapshot->second->size();
    decision_names_.clear();
    decisions_size_ = 0;
  }
  for (const auto& [name, value] : values) {
    if (value && name.starts_with(decision_prefix)) {
      decision_names_.push_back(name);
      decisions_size_ += value->size();
    }
  }
  co_return written;
}

}  // namespace trihop::dht
