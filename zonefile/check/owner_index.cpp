#include "zonefile/check/owner_index.h"

#include <algorithm>
#include <random>

#include "wire/huge_pages.h"

namespace trihop::zonefile {
namespace {

/// It keeps a zone's author from choosing names that collide, and no result depends on it.
uint64_t secret_seed() {
  static const uint64_t seed = [] {
    std::random_device device;
    return uint64_t{device()} << 32 | device();
  }();
  return seed;
}

}  // namespace

void Holdings::add(wire::RrType type) {
  any = true;
  address |= type == wire::RrType::a || type == wire::RrType::aaaa;
  ns |= type == wire::RrType::ns;
  cname |= type == wire::RrType::cname;
  dname |= type == wire::RrType::dname;
}

OwnerIndex::OwnerIndex(const wire::RecordList& records)
    : records_(records),
      seed_(secret_seed()),

      has_successor_(records.size()) {
  const size_t slot_count = std::min<size_t>(records.size() * 3 / 2 + 1, UINT32_MAX);
  wire::reserve_in_huge_pages(slots_, slot_count);
  slots_.resize(slot_count);
  wire::reserve_in_huge_pages(offsets_, records.size());
  wire::reserve_in_huge_pages(previous_, records.size());
  wire::reserve_in_huge_pages(holdings_, records.size());

  // Nearly every slot of a large zone is a cache miss, so a batch asks for all of its slots before it uses one.
  std::array<uint32_t, 32> hashes{};
  for (auto position = records.begin(); position != records.end();) {
    const size_t first = offsets_.size();
    size_t count = 0;
    for (; count < hashes.size() && position != records.end(); ++count, ++position) {
      offsets_.push_back(position.offset());
      hashes[count] = hash_of((*position).owner);
      __builtin_prefetch(&slots_[home_of(hashes[count])]);
    }
    for (size_t index = 0; index < count; ++index) {
      insert(first + index, hashes[index]);
    }
  }
}

Holdings OwnerIndex::holdings(wire::NameView name) const {
  const Slot& slot = slots_[find_slot(name, hash_of(name))];
  return slot.last == none ? Holdings() : holdings_[slot.last];
}

size_t OwnerIndex::find_slot(wire::NameView name, uint32_t hash) const {
  size_t at = home_of(hash);
  while (slots_[at].last != none && (slots_[at].hash != hash || record(slots_[at].last).owner != name)) {
    at = at + 1 == slots_.size() ? 0 : at + 1;
  }
  return at;
}

void OwnerIndex::insert(uint32_t number, uint32_t hash) {
  const wire::RecordView added = record(number);
  Slot& slot = slots_[find_slot(added.owner, hash)];
  Holdings held;
  if (slot.last != none) {
    held = holdings_[slot.last];
    has_successor_[slot.last] = true;
  }
  held.add(added.type);
  all_holdings_.add(added.type);
  holdings_.push_back(held);
  previous_.push_back(slot.last);
  slot = {hash, number};
}

void OwnerIndex::collect(uint32_t last, std::vector<uint32_t>& numbers) const {
  numbers.clear();
  for (uint32_t number = last; number != none; number = previous_[number]) {
    numbers.push_back(number);
  }
  std::reverse(numbers.begin(), numbers.end());
}

}  // namespace trihop::zonefile
