#pragma once

#include <vector>

#include "wire/record.h"
#include "wire/result.h"

namespace trihop::resolver {

/// The records of one name, and what an update may do to them (RFC 2136 3.4.2).
class NameRecords {
 public:
  NameRecords(std::vector<wire::Record> records, bool is_apex) : records_(std::move(records)), is_apex_(is_apex) {}

  const std::vector<wire::Record>& all() const { return records_; }

  /// Type ANY counts them all.
  size_t count(wire::RrType type) const;

  /// Whatever its TTL and class.
  bool has(const wire::Record& record) const;

  /// Makes a change that has passed screen_update. A failure says why it was passed over, and has changed nothing.
  wire::Result<> apply(const wire::Record& change);

  /// These two are for the apex.
  uint32_t serial() const;
  void raise_serial();

 private:
  wire::Result<> add(const wire::Record& record);
  wire::Result<> check_addition(const wire::Record& record) const;
  wire::Result<> remove_rrsets(wire::RrType type);
  wire::Result<> remove_record(const wire::Record& record);
  bool is_essential(wire::RrType type) const;

  std::vector<wire::Record> records_;
  bool is_apex_;
};

/// Whether the two have the same type and data.
bool is_same_record(const wire::Record& left, const wire::Record& right);

}  // namespace trihop::resolver
