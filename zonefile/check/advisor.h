#pragma once

#include <optional>

#include "zonefile/check/owner_index.h"
#include "zonefile/draft.h"

namespace trihop::zonefile {

/// Warns of what is legal but probably wrong.
class Advisor {
 public:
  Advisor(Draft& draft, const OwnerIndex& index, wire::NameView apex);

  /// `numbers` are the records of one name inside the zone.
  void review_owner(const std::vector<uint32_t>& numbers);

 private:
  bool warn_if_doubled(uint32_t number, wire::NameView name);
  void warn_of_automatic_ttl(uint32_t number);
  void review_visibility(const std::vector<uint32_t>& numbers);
  void review_data(uint32_t number, const wire::RecordView& record);
  void review_target(uint32_t number, const wire::RecordView& record, wire::NameView target);
  /// The nearest ancestor whose delegation or DNAME takes this name out of the zone's hands.
  std::optional<wire::NameView> redirecting_ancestor(wire::NameView name) const;
  bool has_wildcard_above(wire::NameView name) const;

  Draft& draft_;
  const OwnerIndex& index_;
  wire::NameView apex_;
  bool apex_has_dname_;
  bool expects_automatic_ttls_;
  std::optional<wire::Name> doubled_apex_;
};

}  // namespace trihop::zonefile
