#include "resolver/zone/diff.h"

#include "resolver/zone/format/index_block.h"

namespace trihop::resolver {
namespace {

/// Buckets of each version read at once: about 200 KiB, and a millisecond or so of work between turns of the loop.
constexpr size_t stretches_per_batch = 16;

bool is_index_next(const std::vector<BlockLink>& links) {
  return !links.empty() && links.back().place.kind == BlockKind::index;
}

std::vector<HashedEntry> entries_in(BlockSource& blocks, const std::optional<BlockLink>& bucket, BlockPlace range) {
  if (!bucket) {
    return {};
  }
  std::vector<HashedEntry> entries = Bucket(blocks.open(*bucket)).entries();
  std::erase_if(entries, [range](const HashedEntry& entry) { return !range.covers(entry.hash); });
  return entries;
}

void append_difference(const std::vector<wire::RecordView>& all, const std::vector<wire::RecordView>& except,
                       wire::RecordList& out) {
  for (const wire::RecordView& record : all) {
    if (!std::binary_search(except.begin(), except.end(), record, stored_before)) {
      out.append(record);
    }
  }
}

void compare_entries(RelativeName name, wire::NameView apex, NameEntry from, NameEntry to, RecordChanges& changes) {
  if (wire::as_text(from.rrsets().bytes()) == wire::as_text(to.rrsets().bytes())) {
    return;
  }
  wire::NameBuffer buffer;
  if (const auto owner = to_absolute(name, apex, buffer)) {
    const std::vector<wire::RecordView> before = from.records(*owner);
    const std::vector<wire::RecordView> after = to.records(*owner);
    append_difference(before, after, changes.removed);
    append_difference(after, before, changes.added);
  }
}

}  // namespace

ZoneDiff::ZoneDiff(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, const std::optional<ZoneRoot>& from,
                   const ZoneRoot& to)
    : clock_(clock),
      apex_(std::move(apex)),
      blocks_(clock, reader, apex_),
      same_seed_(from && from->seed == to.seed),
      to_{to.names} {
  if (from) {
    from_.push_back(from->names);
  }
}

dht::Task<wire::Result<RecordChanges>> ZoneDiff::next() {
  RecordChanges changes;
  while (changes.empty() && !to_.empty()) {
    co_await clock_.sleep(dht::Duration::zero());
    const auto stretches = co_await plan();
    if (!stretches) {
      co_return tl::unexpected(stretches.error());
    }
    for (const Stretch& stretch : *stretches) {
      for (const auto& bucket : {stretch.from, stretch.to}) {
        if (bucket) {
          blocks_.open(*bucket);
        }
      }
    }
    if (const auto read = co_await blocks_.read_wanted(); !read) {
      co_return tl::unexpected(read.error());
    }
    for (const Stretch& stretch : *stretches) {
      compare(stretch, changes);
    }
    blocks_.clear();
  }
  co_return changes;
}

dht::Task<wire::Result<std::vector<ZoneDiff::Stretch>>> ZoneDiff::plan() {
  std::vector<Stretch> stretches;
  wire::Result<> opened;
  while (opened && !to_.empty() && stretches.size() < stretches_per_batch) {
    if (!from_.empty() && from_.back() == to_.back()) {
      from_.pop_back();
      to_.pop_back();
    } else if (is_index_next(from_) && (!is_index_next(to_) || from_.back().place.depth <= to_.back().place.depth)) {
      opened = co_await open_index(from_);
    } else if (is_index_next(to_)) {
      opened = co_await open_index(to_);
    } else {
      stretches.push_back(take_stretch());
    }
  }
  co_return opened.map([&stretches] { return std::move(stretches); });
}

dht::Task<wire::Result<>> ZoneDiff::open_index(std::vector<BlockLink>& links) {
  const auto block = co_await blocks_.read(links.back());
  if (!block) {
    co_return tl::unexpected(block.error());
  }
  const std::vector<BlockLink> children = IndexBlock(*block).links();
  links.pop_back();
  links.insert(links.end(), children.rbegin(), children.rend());
  co_return wire::Result<>();
}

ZoneDiff::Stretch ZoneDiff::take_stretch() {
  Stretch stretch{.range = to_.back().place, .to = to_.back()};
  if (!from_.empty()) {
    stretch.from = from_.back();
    if (stretch.from->place.depth > stretch.range.depth) {
      stretch.range = stretch.from->place;
    }
  }
  for (std::vector<BlockLink>* links : {&from_, &to_}) {
    if (!links->empty() && links->back().place.last_hash() == stretch.range.last_hash()) {
      links->pop_back();
    }
  }
  return stretch;
}

void ZoneDiff::compare(const Stretch& stretch, RecordChanges& changes) {
  const std::vector<HashedEntry> from = entries_in(blocks_, stretch.from, stretch.range);
  const std::vector<HashedEntry> to = entries_in(blocks_, stretch.to, stretch.range);
  auto before = from.begin();
  auto after = to.begin();
  while (before != from.end() || after != to.end()) {
    const bool has_before = after == to.end() || (before != from.end() && before->key() <= after->key());
    const bool has_after = !has_before || (same_seed_ && after != to.end() && before->key() == after->key());
    const NameEntry old_entry = has_before ? (before++)->entry : NameEntry::blank();
    const NameEntry new_entry = has_after ? (after++)->entry : NameEntry::blank();
    compare_entries((has_before ? old_entry : new_entry).name(), apex_, old_entry, new_entry, changes);
  }
}

}  // namespace trihop::resolver
