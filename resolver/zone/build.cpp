#include "resolver/zone/build.h"

#include <numeric>
#include <unordered_map>

#include "resolver/zone/chain_tree.h"
#include "resolver/zone/links.h"
#include "resolver/zone/name_tree.h"
#include "resolver/zone/prefetch.h"
#include "resolver/zone/root_facts.h"
#include "wire/huge_pages.h"

namespace trihop::resolver {
namespace {

struct HashedRecord {
  uint64_t owner_hash;
  size_t offset;
};

/// Hashes are uniform, so dealing the records into piles by their top bits leaves little to sort.
std::vector<HashedRecord> sort_by_hash(const std::vector<HashedRecord>& records) {
  const int shift = 64 - std::clamp<int>(std::bit_width(records.size() / 16), 1, 14);
  std::vector<size_t> ends((UINT64_MAX >> shift) + 1);
  for (const HashedRecord& record : records) {
    ++ends[record.owner_hash >> shift];
  }
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), size_t{0});
  std::vector<HashedRecord> sorted;
  wire::reserve_in_huge_pages(sorted, records.size());
  sorted.resize(records.size());
  for (const HashedRecord& record : records) {
    sorted[ends[record.owner_hash >> shift]++] = record;
  }
  size_t start = 0;
  for (const size_t end : ends) {
    std::sort(sorted.data() + std::exchange(start, end), sorted.data() + end,
              [](const auto& left, const auto& right) { return left.owner_hash < right.owner_hash; });
  }
  return sorted;
}

bool entry_before(const HashedEntry& left, const HashedEntry& right) {
  return left.hash != right.hash ? left.hash < right.hash : left.key() < right.key();
}

/// Turns a zone's records into its entries, in order of hash.
class EntryTable {
 public:
  EntryTable(wire::NameView apex, uint64_t seed) : apex_(apex), seed_(seed) {}

  wire::Result<> fill(const wire::RecordList& records) {
    const auto sorted = hash_owners(records);
    if (!sorted) {
      return tl::unexpected(sorted.error());
    }
    // Entries point into the buffer, so it must never move. A record grows by at most this much on its way there.
    wire::reserve_in_huge_pages(owner_entries_, records.bytes().size() + records.size() * (NameEntry::header_size + 2));
    wire::reserve_in_huge_pages(entries_, records.size());
    std::vector<wire::RecordView> same_hash;
    for (size_t next = 0; next < sorted->size(); ++next) {
      prefetch_ahead(records, *sorted, next);
      const HashedRecord& record = (*sorted)[next];
      same_hash.push_back(records.at(record.offset));
      if (next + 1 == sorted->size() || (*sorted)[next + 1].owner_hash != record.owner_hash) {
        if (auto added = add_owners(record.owner_hash, same_hash); !added) {
          return added;
        }
      }
    }
    add_ancestors();
    return {};
  }

  std::span<const HashedEntry> entries() const { return entries_; }

  NameEntry apex_entry() {
    const HashedEntry* found = find(HashedName(RelativeName(), seed_));
    return found != nullptr ? found->entry : NameEntry::blank();
  }

 private:
  wire::Result<std::vector<HashedRecord>> hash_owners(const wire::RecordList& records) const {
    std::vector<HashedRecord> hashed;
    wire::reserve_in_huge_pages(hashed, records.size());
    wire::NameBuffer buffer;
    for (auto record = records.begin(); record != records.end(); ++record) {
      const auto owner = to_relative((*record).owner, apex_, buffer);
      if (!owner) {
        return wire::failure("{} lies outside zone {}", (*record).owner, apex_);
      }
      hashed.push_back({hash_name(*owner, seed_), record.offset()});
    }
    return sort_by_hash(hashed);
  }

  /// The records are visited in random order, so each would otherwise be a cache miss.
  static void prefetch_ahead(const wire::RecordList& records, std::span<const HashedRecord> sorted, size_t position) {
    const size_t offset = sorted[std::min(position + 12, sorted.size() - 1)].offset;
    prefetch_bytes(&records.bytes()[offset], std::min<size_t>(64, records.bytes().size() - offset));
  }

  /// Empties `records`. They have one owner, unless hashes collide.
  wire::Result<> add_owners(uint64_t hash, std::vector<wire::RecordView>& records) {
    const size_t first = entries_.size();
    while (!records.empty()) {
      const wire::NameView owner = records[0].owner;
      const auto rest = std::partition(records.begin() + 1, records.end(),
                                       [owner](const wire::RecordView& record) { return record.owner == owner; });
      std::vector<wire::RecordView> others(rest, records.end());
      records.erase(rest, records.end());
      wire::NameBuffer buffer;
      const size_t start = owner_entries_.size();
      if (const auto added = append_entry(owner_entries_, *to_relative(owner, apex_, buffer), records); !added) {
        return wire::failure("{} {}", owner, added.error());
      }
      entries_.push_back({hash, NameEntry(&owner_entries_[start])});
      records.assign(others.begin(), others.end());
    }
    std::sort(entries_.begin() + first, entries_.end(), entry_before);
    return {};
  }

  /// Gives each name between an owner and the apex its count of owners, and an entry if it has none.
  void add_ancestors() {
    std::unordered_map<std::string_view, uint32_t> owners_below;
    for (const HashedEntry& owner : entries_) {
      for (RelativeName name = owner.entry.name(); !name.empty() && !parent_of(name).empty();) {
        name = parent_of(name);
        ++owners_below[wire::as_text(name)];
      }
    }
    std::vector<HashedEntry> empty_non_terminals;
    for (const auto& [bytes, count] : owners_below) {
      const HashedName name(wire::as_bytes(bytes), seed_);
      HashedEntry* known = find(name);
      if (known == nullptr) {
        known = &empty_non_terminals.emplace_back(HashedEntry{name.hash, NameEntry::blank()});
      }
      known->entry = NameEntry(ancestor_entries_.emplace_back(make_entry(name.name(), count, known->entry)).data());
    }
    std::sort(empty_non_terminals.begin(), empty_non_terminals.end(), entry_before);
    const auto middle = entries_.insert(entries_.end(), empty_non_terminals.begin(), empty_non_terminals.end());
    std::inplace_merge(entries_.begin(), middle, entries_.end(), entry_before);
  }

  HashedEntry* find(const HashedName& name) {
    const auto found = std::partition_point(entries_.begin(), entries_.end(), [&name](const HashedEntry& entry) {
      return entry.hash != name.hash ? entry.hash < name.hash : entry.key() < name;
    });
    return found != entries_.end() && found->key() == name ? &*found : nullptr;
  }

  wire::NameView apex_;
  uint64_t seed_;
  wire::Bytes owner_entries_;
  std::vector<wire::Bytes> ancestor_entries_;
  std::vector<HashedEntry> entries_;
};

}  // namespace

wire::Result<BuiltZone> build_zone(wire::NameView apex, const wire::RecordList& records, uint64_t seed) {
  BuiltZone built{.root = {.seed = seed}};
  EntryTable table(apex, seed);
  const auto read = table.fill(records).and_then([&] { return describe_apex(built.root, apex, table.apex_entry()); });
  if (!read) {
    return tl::unexpected(read.error());
  }
  std::vector<RelativeName> chain;
  for (const HashedEntry& hashed : table.entries()) {
    count_entry(built.root, hashed.entry, +1);
    if (built.root.is_signed && is_in_chain(built.root, hashed.entry)) {
      chain.push_back(hashed.entry.name());
    }
  }
  const ZoneStamp stamp{group_of(apex), seed};
  built.root.names = NameTreeBuilder(stamp, nullptr, built.blocks).build({table.entries()});
  if (!chain.empty()) {
    built.root.chain = build_chain(stamp, chain, built.blocks);
  }
  return built;
}

}  // namespace trihop::resolver
