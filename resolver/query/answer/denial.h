#pragma once

#include "resolver/query/answer/zone_response.h"

namespace trihop::resolver {

/// Adds the NSEC or NSEC3 records that prove what a signed zone lacks (RFC 4035 3.1.3, RFC 5155 7.2), each at most
/// once. Names are in lower case, and `encloser` is the name's closest encloser.
class DenialProver {
 public:
  explicit DenialProver(ZoneResponse& response) : response_(response), zone_(response.zone) {}

  /// The name exists, with no other types than its proof lists. This also shows that a cut has no DS.
  void prove_no_data(wire::NameView name);

  /// Neither the name nor a wildcard for it exists.
  void prove_no_name(wire::NameView name, wire::NameView encloser);

  /// The name does not exist, so the wildcard was rightly expanded.
  void prove_expansion(wire::NameView name, wire::NameView encloser);

  /// The name does not exist, and its wildcard has no other types than its proof lists.
  void prove_no_wildcard_data(wire::NameView name, wire::NameView encloser);

 private:
  bool uses_nsec3() const { return zone_.root().nsec3.has_value(); }

  void add_match_or_cover(wire::NameView name);
  /// False if the name has no NSEC3 record, as under opt-out.
  bool add_nsec3_match(wire::NameView name);
  /// RFC 5155 7.2.1. Returns the closest provable encloser, which is `encloser` or one of its ancestors.
  wire::NameView add_encloser_proof(wire::NameView name, wire::NameView encloser);
  void add_record_of(NameEntry entry);

  ZoneResponse& response_;
  ZoneReader& zone_;
  /// Room for one proof for each alias of a chain, and three for its end.
  SeenEntries<24> added_;
};

}  // namespace trihop::resolver
