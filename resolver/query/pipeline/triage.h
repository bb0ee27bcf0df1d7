#pragma once

#include "resolver/query/pipeline/serving_state.h"

namespace trihop::resolver {

inline constexpr Rejection too_busy{wire::Rcode::servfail, wire::EdeCode::other, "too many queries are waiting"};

constexpr Rejection rejection_for(Outage outage) {
  return outage == Outage::expired
             ? Rejection{wire::Rcode::servfail, wire::EdeCode::invalid_data, "the zone has expired"}
             : Rejection{wire::Rcode::servfail, wire::EdeCode::not_ready, "this node is behind its cluster"};
}

/// A request, parsed and sorted by who must answer it: a question has passed the stages in policy.h as far as the one
/// that takes it. The query threads and the Responder sort alike. It points into the packet and into itself.
struct Triage {
  enum class Route : uint8_t { drop, ruled, hosted, recursion, update, notify, transfer };

  /// Overwrites all that follows, without allocating.
  void sort(wire::ByteView packet, const DnsClient& from, const ServingState& state);

  /// Whether an answer that ends so must be handed to recursion.
  bool recurses_after(Ending ending) const {
    return ruling.may_recurse && query.header.rd && ending != Ending::settled;
  }

  Route route = Route::drop;
  DnsClient client;
  wire::Verdict verdict = wire::Verdict::drop;
  wire::Query query;
  /// With Route::ruled it has a status, and is the whole response.
  Ruling ruling;
  /// For Route::hosted.
  const HostedZone* zone = nullptr;
  /// The question's name in lower case.
  wire::NameView name;
  wire::NameBuffer name_buffer;
};

/// Writes a response that has only the question, and returns its size. The OPT record is left to an Envelope.
size_t write_rejection(const Triage& request, wire::Rcode rcode, std::span<uint8_t> buffer);

/// The same for Route::ruled, with any answers that the ruling has.
size_t write_ruling(const Triage& request, wire::Rcode rcode, std::span<uint8_t> buffer);

struct HostedResponse {
  AnswerOutcome outcome;
  size_t size = 0;
  wire::Rcode rcode = wire::Rcode::noerror;
};

/// Writes the answer that the zone gives, likewise without its OPT record.
HostedResponse write_hosted_response(const Triage& request, ZoneReader& zone, const ZoneDirectory& others,
                                     std::span<uint8_t> buffer);

}  // namespace trihop::resolver
