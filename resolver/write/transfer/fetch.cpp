#include "resolver/write/transfer/fetch.h"

#include "wire/soa.h"

namespace trihop::resolver {
namespace {

constexpr dht::Duration serial_timeout = std::chrono::seconds(3);

/// A primary may answer IXFR with its SOA record alone, to say that AXFR is needed. Only silence tells that from the
/// start of a response with one record in each message.
constexpr dht::Duration lone_soa_timeout = std::chrono::seconds(3);

auto blame(const Contact& primary) {
  return [&primary](const std::string& fault) { return fmt::format("{} {}", to_string(primary.server), fault); };
}

wire::Result<uint32_t> serial_in(const wire::Message& response, wire::NameView apex) {
  if (response.header.rcode != wire::Rcode::noerror) {
    return wire::failure("answered {} for the SOA record of {}", response.header.rcode, apex);
  }
  for (const wire::Record& record : response.answers) {
    const auto soa = record.type == wire::RrType::soa ? wire::Soa::parse(record.rdata) : std::nullopt;
    if (soa && record.owner == apex && response.header.aa) {
      return soa->serial;
    }
  }
  return wire::failure("is not authoritative for {}", apex);
}

wire::Result<> take_message(const wire::Message& message, TransferParser& parser, wire::NameView apex) {
  if (message.header.rcode != wire::Rcode::noerror) {
    return wire::failure("answered {} to the transfer of {}; it must have the zone, and allow this address or key",
                         message.header.rcode, apex);
  }
  for (const wire::Record& record : message.answers) {
    if (wire::Result<> added = parser.add(record); !added) {
      return added;
    }
  }
  return message.answers.empty() ? wire::failure("sent a message without records") : wire::Result<>();
}

dht::Task<wire::Result<Transferred>> receive_transfer(const Contact& primary, wire::Message request,
                                                      std::function<void(size_t)> on_progress) {
  const wire::Name apex = request.questions[0].name;
  std::optional<uint32_t> own_serial;
  if (!request.authority.empty()) {
    own_serial = wire::Soa::parse(request.authority[0].rdata)->serial;
  }
  const dht::Instant deadline = primary.clock.now() + transfer_time_limit;
  Inquiry inquiry(primary, Transport::tcp, std::move(request));
  TransferParser parser(apex, own_serial);
  while (!parser.is_complete()) {
    const bool may_be_lone_soa = own_serial && parser.record_count() == 1;
    const dht::Duration timeout =
        std::min(may_be_lone_soa ? lone_soa_timeout : transfer_idle_limit, deadline - primary.clock.now());
    const wire::Result<wire::Message> message = co_await inquiry.next(timeout);
    const wire::Result<> taken = message ? take_message(*message, parser, apex) : tl::unexpected(message.error());
    if (!taken) {
      co_return tl::unexpected(taken.error());
    }
    if (on_progress) {
      on_progress(parser.record_count());
    }
  }
  if (!inquiry.is_vouched_for()) {
    co_return wire::failure("did not sign the end of the transfer");
  }
  co_return parser.take();
}

}  // namespace

dht::Task<wire::Result<uint32_t>> fetch_serial(Contact primary, wire::Name apex) {
  wire::Result<wire::Message> response;
  for (const Transport transport : {Transport::udp, Transport::tcp}) {
    Inquiry inquiry(primary, transport, wire::Message::query(apex, wire::RrType::soa));
    response = co_await inquiry.next(serial_timeout);
    if (response && !response->header.tc) {
      break;
    }
  }
  co_return (response ? serial_in(*response, apex) : tl::unexpected(response.error())).map_error(blame(primary));
}

dht::Task<wire::Result<wire::RecordList>> fetch_zone(Contact primary, wire::Name apex,
                                                     std::function<void(size_t)> on_progress) {
  wire::Message request = wire::Message::query(apex, wire::RrType::axfr);
  wire::Result<Transferred> transferred =
      co_await receive_transfer(primary, std::move(request), std::move(on_progress));
  if (!transferred) {
    co_return tl::unexpected(blame(primary)(transferred.error()));
  }
  co_return std::move(transferred->records);
}

dht::Task<wire::Result<Transferred>> fetch_changes(Contact primary, wire::Record own_soa) {
  wire::Message request = wire::Message::query(own_soa.owner, wire::RrType::ixfr);
  request.authority.push_back(std::move(own_soa));
  wire::Result<Transferred> transferred = co_await receive_transfer(primary, std::move(request), nullptr);
  co_return std::move(transferred).map_error(blame(primary));
}

}  // namespace trihop::resolver
