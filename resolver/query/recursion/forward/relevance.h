#pragma once

#include <functional>

#include "resolver/query/recursion/forward/outside_question.h"
#include "wire/message.h"

namespace trihop::resolver {

/// No answer is kept for longer, whatever its TTL. The second is for denials (RFC 2308 5).
inline constexpr uint32_t max_cached_ttl = 86400;
inline constexpr uint32_t max_denial_ttl = 3600;

/// Where the aliases in a response's answer section lead.
struct AliasChain {
  /// Each alias's target in turn, in lower case.
  std::vector<wire::Name> targets;

  /// Whether the response stops at an alias, with neither data nor a denial for its target.
  bool is_open = false;
};

AliasChain follow_aliases(const wire::Message& response);

/// Whether a server may be believed about this name.
using Bailiwick = std::function<bool(wire::NameView)>;

/// The response cut down to what answers the question: the aliases that start at its name, the data or the SOA record
/// at their end, and with DO their signatures and proofs. It stops at an alias whose target is outside the bailiwick.
/// TTLs are capped, and the header keeps only the response code and AD. Fails on a referral, and on aliases that loop.
wire::Result<wire::Message> keep_relevant(const wire::Message& response, const OutsideQuestion& question,
                                          const Bailiwick& bailiwick);

/// For how many seconds a response from keep_relevant may be cached. A denial without an SOA record may not be.
uint32_t cache_lifetime(const wire::Message& relevant);

/// The zone that the response refers to, if it is a referral.
std::optional<wire::Name> referred_zone(const wire::Message& response);

}  // namespace trihop::resolver
