#pragma once

#include "resolver/admin/declaration/operation.h"
#include "resolver/write/commit/import.h"

namespace trihop::resolver::admin {

/// An operation that replaces whole zones, and reports what changed.
class ZoneReplacement : public Operation {
 public:
  Schema result_schema() const override;
  std::string in_words(const Json& result) const override;

 protected:
  void declare_dry_run(Declaration& it);
  void declare_discard_updates(Declaration& it);

  /// The result, or else the request fails.
  dht::Result<Json> report(Request& request, const ImportOutcome& outcome) const;

  ImportOptions options_;
};

}  // namespace trihop::resolver::admin
