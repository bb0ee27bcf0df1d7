#pragma once

#include "resolver/admin/declaration/operation.h"
#include "wire/record.h"

namespace trihop::resolver::admin {

struct Addition {
  wire::Record record;
  bool has_ttl = false;
};

struct RecordEdit {
  wire::Name apex;

  /// As RFC 2136 2.5 writes deletions.
  std::vector<wire::Record> removals;

  std::vector<Addition> additions;
  std::optional<uint64_t> expected_version;
};

/// An operation that makes one dynamic update, with the operator's rights.
class RecordOperation : public Operation {
 public:
  Schema result_schema() const override;
  std::string in_words(const Json& result) const override;

 protected:
  Reply apply_edit(Node& node, Request& request);

  RecordEdit edit_;
};

}  // namespace trihop::resolver::admin
