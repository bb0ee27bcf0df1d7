#include "resolver/query/pipeline/triage.h"

namespace trihop::resolver {
namespace {

using Route = Triage::Route;

constexpr Rejection not_hosted{wire::Rcode::refused, wire::EdeCode::not_authoritative};
constexpr Rejection not_offered{wire::Rcode::refused, wire::EdeCode::prohibited};
constexpr Rejection not_implemented{wire::Rcode::notimp, wire::EdeCode::not_supported};

Route reject(Triage& request, const Rejection& rejection) {
  request.rejection = rejection;
  return Route::reject;
}

Route route_if_offered(Triage& request, const void* handler, Route route) {
  return handler != nullptr ? route : reject(request, not_offered);
}

Route route_ordinary_question(Triage& request, const ZoneDirectory& zones) {
  const bool recurses = request.may_recurse && request.query.header.rd;
  request.zone = zones.zone_for(request.name, request.query.type);
  if (request.zone == nullptr) {
    return recurses ? Route::recursion : reject(request, not_hosted);
  }
  if (recurses && request.zone->leaves_to_parent(request.name, request.query.type)) {
    return Route::recursion;
  }
  return request.zone->outage == Outage::none ? Route::hosted : reject(request, rejection_for(request.zone->outage));
}

Route route_question(Triage& request, const ServingState& state) {
  if (request.query.rr_class != wire::RrClass::in && request.query.rr_class != wire::RrClass::any) {
    return reject(request, {wire::Rcode::refused, wire::EdeCode::not_supported});
  }
  switch (request.query.type) {
    case wire::RrType::axfr:
      // RFC 5936 4.2.
      return request.client.transport == Transport::udp
                 ? reject(request, not_implemented)
                 : route_if_offered(request, state.handlers.transfer, Route::transfer);
    case wire::RrType::ixfr:
      return route_if_offered(request, state.handlers.transfer, Route::transfer);
    case wire::RrType::opt:
    case wire::RrType::tsig:
      return reject(request, {wire::Rcode::formerr});
    case wire::RrType::tkey:
    case wire::RrType::maila:
    case wire::RrType::mailb:
      return reject(request, not_implemented);
    default:
      return route_ordinary_question(request, state.zones);
  }
}

Route route_request(Triage& request, const ServingState& state) {
  if (request.verdict != wire::Verdict::ok) {
    return request.verdict == wire::Verdict::drop ? Route::drop : reject(request, {wire::to_rcode(request.verdict)});
  }
  switch (request.query.header.opcode) {
    case wire::Opcode::update:
      return route_if_offered(request, state.handlers.update, Route::update);
    case wire::Opcode::notify:
      return route_if_offered(request, state.handlers.notify, Route::notify);
    default:
      return route_question(request, state);
  }
}

}  // namespace

void Triage::sort(wire::ByteView packet, const DnsClient& from, const ServingState& state) {
  client = from;
  verdict = wire::parse_query(packet, query);
  name = query.name.lower_case_into(name_buffer.data());
  const Recursion* recursion = state.handlers.recursion;
  may_recurse = recursion != nullptr && query.header.opcode == wire::Opcode::query && recursion->allows(from.address);
  route = route_request(*this, state);
}

size_t write_rejection(const Triage& request, wire::Rcode rcode, std::span<uint8_t> buffer) {
  ResponseWriter writer(buffer, request.query, request.name);
  writer.header().ra = request.may_recurse;
  writer.header().rcode = rcode;
  return writer.finish();
}

HostedResponse write_hosted_response(const Triage& request, ZoneReader& zone, const ZoneDirectory& others,
                                     std::span<uint8_t> buffer) {
  ResponseWriter writer(buffer, request.query, request.name);
  writer.header().ra = request.may_recurse;
  HostedResponse response{answer_from_zone(request.query, request.name, zone, others, writer)};
  response.size = writer.finish();
  response.rcode = writer.header().rcode;
  if (writer.header().tc && request.client.transport != Transport::udp) {
    // No transport takes more, so there is no point in asking again.
    response.rcode = wire::Rcode::servfail;
    response.size = write_rejection(request, response.rcode, buffer);
    response.outcome.ending = Ending::settled;
  }
  return response;
}

}  // namespace trihop::resolver
