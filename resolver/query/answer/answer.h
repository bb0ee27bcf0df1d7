#pragma once

#include "resolver/query/answer/response_writer.h"
#include "resolver/zone/zone_reader.h"

namespace trihop::resolver {

/// The most CNAME records, synthesised ones included, in one response. Resolvers give up at about this length.
inline constexpr size_t max_aliases = 16;

/// What answering needs to know of the other zones that are hosted.
class NestedZones {
 public:
  virtual ~NestedZones() = default;

  /// Whether `name`, in lower case and below `apex`, belongs to a hosted zone that is deeper than that one.
  virtual bool has_deeper_zone(wire::NameView name, wire::NameView apex) const = 0;
};

enum class Completeness : uint8_t {
  complete,
  /// The response is right, but the blocks that were missed might add to its additional section.
  lacks_extras,
  /// The response must be discarded. Fetch the blocks that were missed, and try again.
  needs_blocks,
};

enum class Ending : uint8_t {
  /// With data, a denial or an error.
  settled,
  /// With an alias whose target is in another zone, hosted or not.
  alias_leaves_zone,
  /// With a referral.
  referral,
};

struct AnswerOutcome {
  Completeness completeness = Completeness::complete;
  Ending ending = Ending::settled;
  bool used_wildcard = false;
  /// Unless settled: the name that is still to be resolved, in lower case. A referral's cut owns its NS records.
  wire::NameBuffer open_name_buffer;

  wire::NameView open_name() const { return wire::NameView::trusted(open_name_buffer.data()); }
};

/// Answers from one version of one zone, as RFC 1034 4.3.2 and its successors say. It is a pure function of the blocks
/// that the reader has at hand, and does not allocate. `name` is the query's, in lower case, and lies in the zone.
AnswerOutcome answer_from_zone(const wire::Query& query, wire::NameView name, ZoneReader& zone,
                               const NestedZones& others, ResponseWriter& writer);

}  // namespace trihop::resolver
