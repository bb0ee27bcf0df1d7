#pragma once

#include <cstdint>
#include <vector>

#include "wire/record_list.h"

namespace trihop::zonefile {

/// What a name owns, as far as the checks of other names care.
struct Holdings {
  bool any : 1 = false;
  bool address : 1 = false;
  bool ns : 1 = false;
  bool cname : 1 = false;
  bool dname : 1 = false;

  void add(wire::RrType type);
};

/// Groups a list's records by owner, in linear time and 25 bytes a record, without moving them.
class OwnerIndex {
 public:
  /// `records` must outlive the index, and may change only in its TTLs.
  explicit OwnerIndex(const wire::RecordList& records);

  size_t offset(uint32_t number) const { return offsets_[number]; }
  wire::RecordView record(uint32_t number) const { return records_.at(offsets_[number]); }

  Holdings holdings(wire::NameView name) const;
  /// Of all names together.
  Holdings all_holdings() const { return all_holdings_; }

  /// Calls `visit(std::vector<uint32_t>&)` once for each owner, with its records' numbers in ascending order.
  template <typename Visitor>
  void for_each_owner(Visitor&& visit) const {
    std::vector<uint32_t> numbers;
    for (uint32_t last = 0; last < offsets_.size(); ++last) {
      if (!has_successor_[last]) {
        collect(last, numbers);
        visit(numbers);
      }
    }
  }

 private:
  static constexpr uint32_t none = UINT32_MAX;

  struct Slot {
    uint32_t hash = 0;
    /// The owner's latest record.
    uint32_t last = none;
  };

  uint32_t hash_of(wire::NameView name) const { return static_cast<uint32_t>(name.hash(seed_)); }
  size_t home_of(uint32_t hash) const { return uint64_t{hash} * slots_.size() >> 32; }
  /// The name's slot, or the empty one where it belongs.
  size_t find_slot(wire::NameView name, uint32_t hash) const;
  void insert(uint32_t number, uint32_t hash);
  void collect(uint32_t last, std::vector<uint32_t>& numbers) const;

  const wire::RecordList& records_;
  uint64_t seed_;
  std::vector<Slot> slots_;
  Holdings all_holdings_;

  // By record number.
  std::vector<size_t> offsets_;
  /// The owner's record before this one.
  std::vector<uint32_t> previous_;
  std::vector<bool> has_successor_;
  /// Of the owner's records up to this one.
  std::vector<Holdings> holdings_;
};

}  // namespace trihop::zonefile
