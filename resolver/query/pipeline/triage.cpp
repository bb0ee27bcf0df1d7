#include "resolver/query/pipeline/triage.h"

namespace trihop::resolver {
namespace {

using Route = Triage::Route;

constexpr Rejection not_hosted{wire::Rcode::refused, wire::EdeCode::not_authoritative};
constexpr Rejection not_offered{wire::Rcode::refused, wire::EdeCode::prohibited};
constexpr Rejection not_implemented{wire::Rcode::notimp, wire::EdeCode::not_supported};

Route reject(Triage& request, const Rejection& rejection) {
  request.ruling.status = rejection;
  request.ruling.answers = {};
  return Route::ruled;
}

Route route_if_offered(Triage& request, const void* handler, Route route) {
  return handler != nullptr ? route : reject(request, not_offered);
}

bool is_settled_by(Stage stage, Triage& request, const ServingState& state) {
  return !request.client.is_this_node &&
         state.policies.settle(stage, {request.client.address, request.name, request.query.type}, request.ruling);
}

/// Nothing if the question is not theirs.
std::optional<Route> route_to_hosted_zones(Triage& request, const ZoneDirectory& zones, bool recurses) {
  request.zone = zones.zone_for(request.name, request.query.type);
  if (request.zone == nullptr || (recurses && request.zone->leaves_to_parent(request.name, request.query.type))) {
    return std::nullopt;
  }
  return request.zone->outage == Outage::none ? Route::hosted : reject(request, rejection_for(request.zone->outage));
}

/// The stages after access. Recursion has the last two: the shared cache, and an upstream.
Route route_ordinary_question(Triage& request, const ServingState& state) {
  const bool recurses = request.ruling.may_recurse && request.query.header.rd;
  if (is_settled_by(Stage::local_names, request, state)) {
    return Route::ruled;
  }
  if (const std::optional<Route> route = route_to_hosted_zones(request, state.zones, recurses)) {
    return *route;
  }
  if (!recurses) {
    return reject(request, not_hosted);
  }
  return is_settled_by(Stage::blocklists, request, state) ? Route::ruled : Route::recursion;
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
      return route_ordinary_question(request, state);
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
      return request.ruling.status ? Route::ruled : route_question(request, state);
  }
}

}  // namespace

void Triage::sort(wire::ByteView packet, const DnsClient& from, const ServingState& state) {
  client = from;
  verdict = wire::parse_query(packet, query);
  name = query.name.lower_case_into(name_buffer.data());
  ruling = {};
  if (verdict != wire::Verdict::drop && query.header.opcode == wire::Opcode::query) {
    is_settled_by(Stage::access, *this, state);
    ruling.may_recurse &= state.handlers.recursion != nullptr;
  }
  route = route_request(*this, state);
}

size_t write_rejection(const Triage& request, wire::Rcode rcode, std::span<uint8_t> buffer) {
  ResponseWriter writer(buffer, request.query, request.name);
  writer.header().ra = request.ruling.may_recurse;
  writer.header().rcode = rcode;
  return writer.finish();
}

size_t write_ruling(const Triage& request, wire::Rcode rcode, std::span<uint8_t> buffer) {
  ResponseWriter writer(buffer, request.query, request.name);
  writer.header().ra = request.ruling.may_recurse;
  writer.header().rcode = rcode;
  for (wire::RecordView record : request.ruling.answers) {
    record.owner = request.name;
    if (!writer.add(wire::Section::answer, record)) {
      writer.truncate();
      break;
    }
  }
  return writer.finish();
}

HostedResponse write_hosted_response(const Triage& request, ZoneReader& zone, const ZoneDirectory& others,
                                     std::span<uint8_t> buffer) {
  ResponseWriter writer(buffer, request.query, request.name);
  writer.header().ra = request.ruling.may_recurse;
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
