#include "resolver/write/transfer/sender.h"

#include "dht/runtime/log.h"
#include "resolver/query/pipeline/triage.h"
#include "resolver/write/transfer/fetch.h"
#include "resolver/write/transfer/soa_record.h"
#include "resolver/zone/links.h"
#include "resolver/zone/scanner.h"
#include "wire/message_writer.h"
#include "wire/soa.h"

namespace trihop::resolver {
namespace {

wire::Message failed_transfer(const wire::Message& request, wire::Rcode rcode, wire::EdeCode code,
                              std::string_view reason) {
  wire::Message response = request.response(rcode);
  if (response.edns) {
    response.edns->add_error(code, reason);
  }
  return response;
}

/// The serial that an IXFR request says its sender has.
std::optional<uint32_t> serial_of_client(const wire::Message& request) {
  if (request.questions[0].type != wire::RrType::ixfr || request.authority.size() != 1 ||
      request.authority[0].type != wire::RrType::soa) {
    return std::nullopt;
  }
  const std::optional<wire::Soa> soa = wire::Soa::parse(request.authority[0].rdata);
  return soa ? std::optional(soa->serial) : std::nullopt;
}

/// Nothing if no kept version has the serial, or if it does not tell which records the client has.
std::optional<ZoneRoot> version_with_serial(const ZoneEntry& zone, std::optional<uint32_t> serial) {
  std::optional<ZoneRoot> found;
  for (const KeptVersion& version : zone.versions) {
    if (version.root.serial == serial) {
      if (found && *found != version.root) {
        return std::nullopt;
      }
      found = version.root;
    }
  }
  return found;
}

/// Writes the messages of one transfer. After a failure, it does nothing more.
class OutgoingTransfer {
 public:
  OutgoingTransfer(dht::Clock& clock, dht::BlockReader& reader, const wire::Message& request, MessageStream& stream)
      : clock_(clock),
        reader_(reader),
        question_(request.questions[0]),
        apex_(wire::lower_case(question_.name)),
        header_(request.header.response()),
        stream_(stream),
        deadline_(clock.now() + transfer_time_limit) {
    header_.aa = true;
    begin_message();
  }

  dht::Task<wire::Result<>> send(std::optional<ZoneRoot> from, ZoneRoot to, wire::Record soa) {
    co_await put(soa);
    if (from) {
      // All removals come before all additions, and reading the difference twice spares holding it.
      if (const wire::Result<wire::Record> old = co_await read_soa(clock_, reader_, apex_, *from); holds(old)) {
        co_await put(*old);
      }
      co_await put_changes(from, to, &RecordChanges::removed);
      co_await put(soa);
    }
    co_await put_changes(from, to, &RecordChanges::added);
    co_await put(soa);
    co_await flush();
    co_return status_;
  }

 private:
  dht::Task<> put_changes(const std::optional<ZoneRoot>& from, const ZoneRoot& to,
                          wire::RecordList RecordChanges::*side) {
    ZoneDiff diff(clock_, reader_, apex_, from, to);
    while (status_) {
      const wire::Result<RecordChanges> changes = co_await diff.next();
      if (!holds(changes) || changes->empty()) {
        break;
      }
      for (const wire::RecordView record : (*changes).*side) {
        if (record.type != wire::RrType::soa && !try_to_add(record)) {
          co_await put(record);
        }
      }
    }
  }

  dht::Task<> put(wire::RecordView record) {
    if (!try_to_add(record)) {
      co_await flush();
      if (status_ && !try_to_add(record)) {
        status_ = wire::failure("a {} record of {} is too large for any message", record.type, record.owner);
      }
    }
  }

  /// Names past max_pointer_target cannot be pointed to, so longer messages would compress worse.
  bool try_to_add(const wire::RecordView& record) {
    return writer_->size() <= wire::max_pointer_target && writer_->add(wire::Section::answer, record);
  }

  dht::Task<> flush() {
    if (status_ && clock_.now() > deadline_) {
      status_ = wire::failure("the client took too long");
    }
    if (status_ && writer_->count(wire::Section::answer) != 0) {
      wire::Bytes message = std::move(*writer_).finish();
      begin_message();
      if (const bool sent = co_await stream_.send(std::move(message)); !sent) {
        status_ = wire::failure("the client has gone");
      }
    }
  }

  void begin_message() { writer_.emplace(header_, stream_.room()).add(question_); }

  template <typename T>
  bool holds(const wire::Result<T>& read) {
    if (!read) {
      status_ = tl::unexpected(read.error());
    }
    return read.has_value();
  }

  dht::Clock& clock_;
  dht::BlockReader& reader_;
  wire::Question question_;
  wire::Name apex_;
  wire::Header header_;
  MessageStream& stream_;
  dht::Instant deadline_;
  std::optional<wire::MessageWriter> writer_;
  wire::Result<> status_;
};

}  // namespace

TransferSender::TransferSender(dht::Cluster& cluster, const Catalog& catalog, ServingState& serving)
    : clock_(cluster.messenger().clock()), storage_(cluster.storage()), catalog_(catalog), serving_(serving) {}

dht::Task<std::optional<wire::Message>> TransferSender::transfer(const DnsRequest& request,
                                                                 const wire::Message& message, MessageStream& stream) {
  if (std::optional<wire::Message> refusal = refusal_of(request, message)) {
    co_return refusal;
  }
  const std::shared_ptr<bool> token = transfer_token_;
  const wire::Name apex = wire::lower_case(message.questions[0].name);
  const std::optional<uint32_t> client_serial = serial_of_client(message);
  const ZoneRoot current = catalog_.find(apex)->current().root;
  const std::optional<ZoneRoot> from = version_with_serial(*catalog_.find(apex), client_serial);
  dht::Scope sparing(clock_);
  sparing.spawn(storage_.collector.spare(group_of(apex)));

  const wire::Result<wire::Record> soa = co_await read_soa(clock_, serving_.blocks, apex, current);
  if (!soa) {
    co_return failed_transfer(message, wire::Rcode::servfail, wire::EdeCode::no_reachable_authority, soa.error());
  }
  // A lone SOA record says that the client is up to date, or that it must ask again by TCP (RFC 1995 2).
  const bool is_up_to_date =
      client_serial && (client_serial == current.serial || wire::serial_is_newer(*client_serial, current.serial));
  if (is_up_to_date || request.client.transport == Transport::udp) {
    wire::Message response = message.response();
    response.header.aa = true;
    response.answers.push_back(*soa);
    co_return response;
  }
  // Past the cache, so that a transfer does not push out what queries need.
  OutgoingTransfer outgoing(clock_, storage_.fetcher, message, stream);
  const wire::Result<> sent = co_await outgoing.send(from, current, *soa);
  if (!sent) {
    dht::log::warning("the transfer of {} to {} failed: {}", apex, request.client.address.host(), sent.error());
    co_return failed_transfer(message, wire::Rcode::servfail, wire::EdeCode::other, sent.error());
  }
  dht::log::debug("sent serial {} of {} to {}", current.serial, apex, request.client.address.host());
  co_return std::nullopt;
}

std::optional<wire::Message> TransferSender::refusal_of(const DnsRequest& request, const wire::Message& message) const {
  const wire::Question& question = message.questions[0];
  const ZoneEntry* zone = catalog_.find(question.name);
  if (question.type == wire::RrType::ixfr && !serial_of_client(message)) {
    return failed_transfer(message, wire::Rcode::formerr, wire::EdeCode::other, "IXFR needs the client's SOA record");
  }
  if (zone == nullptr) {
    return failed_transfer(message, wire::Rcode::notauth, wire::EdeCode::not_authoritative, "");
  }
  if (!zone->access.allows_transfer(request.key_name, request.client.address)) {
    dht::log::at(request.key_name ? dht::log::Level::info : dht::log::Level::debug,
                 "refused the transfer of {} to {}; `trihop zone set` can allow it", question.name,
                 request.client.address.host());
    return failed_transfer(message, wire::Rcode::refused, wire::EdeCode::prohibited, "");
  }
  if (const Outage outage = serving_.zones.zone_for(wire::lower_case(question.name), wire::RrType::soa)->outage;
      outage != Outage::none) {
    const Rejection rejection = rejection_for(outage);
    return failed_transfer(message, rejection.rcode, *rejection.reason, rejection.detail);
  }
  if (static_cast<size_t>(transfer_token_.use_count()) > max_transfers) {
    return failed_transfer(message, wire::Rcode::servfail, wire::EdeCode::not_ready, "too many transfers at once");
  }
  return std::nullopt;
}

}  // namespace trihop::resolver
