#include "resolver/query/pipeline/exchange.h"

namespace trihop::resolver {

Exchange::Exchange(dht::Clock& clock, const ServingState& state, CookieMaker& cookies, DnsRequest request,
                   ReplySink* sink)
    : clock_(clock), request_(std::move(request)), sink_(sink) {
  request_.key_name.reset();
  request_.signature.reset();
  triage_.sort(request_.packet, request_.client, state);
  if (triage_.query.tsig_offset != 0 && triage_.verdict != wire::Verdict::formerr) {
    verify_signature(state.handlers.keys);
  }
  // An update's handler may yet find it too old.
  const bool may_get_badtime =
      request_.signature && wire::Header::load(request_.packet.data()).opcode == wire::Opcode::update;
  const size_t tsig_size = (tsig_ ? tsig_->overhead() : 0) + (may_get_badtime ? wire::tsig_time_size : 0);
  envelope_.emplace(triage_, state.nsid, cookies, clock.unix_seconds(), tsig_size);
}

void Exchange::verify_signature(const KeyRing* keys) {
  auto record = wire::TsigRecord::parse(request_.packet, triage_.query.tsig_offset);
  if (!record) {
    rejection_ = Rejection{wire::Rcode::formerr};
    return;
  }
  const auto key = keys != nullptr ? keys->find_key(record->key_name) : std::nullopt;
  tsig_.emplace(request_.packet, std::move(*record), key ? &*key : nullptr, clock_.unix_seconds());
  if (tsig_->error() == wire::TsigError::none) {
    const wire::TsigRecord& verified = tsig_->record();
    const uint64_t mac_prefix = uint64_t{wire::load_u32(verified.mac.data())} << 32 | wire::load_u32(&verified.mac[4]);
    request_.key_name = verified.key_name;
    request_.signature = Signature{verified.time_signed, verified.fudge, mac_prefix};
  } else {
    rejection_ = Rejection{wire::Rcode::notauth};
  }
}

dht::Task<bool> Exchange::send(wire::Bytes message) {
  const Rejection status{wire::Header::load(message.data()).rcode};
  if (sink_ != nullptr) {
    wire::Bytes sealed = seal(std::move(message), status);
    co_return co_await sink_->send(std::move(sealed));
  }
  if (unsent_.empty()) {
    unsent_ = seal(std::move(message), status);
  }
  co_return false;
}

wire::Bytes Exchange::seal(wire::Bytes message, const Rejection& status, std::span<const wire::EdnsOption> options) {
  const size_t size = message.size();
  message.resize(envelope_->most_after_sealing(size, status, options));
  message.resize(envelope_->seal(message.data(), size, status, options));
  if (tsig_) {
    tsig_->sign(message, clock_.unix_seconds());
  }
  return message;
}

wire::Bytes Exchange::seal(wire::Message message) {
  const wire::Edns edns = std::exchange(message.edns, std::nullopt).value_or(wire::Edns());
  if (tsig_ && message.header.rcode == rcode_badtime) {
    tsig_->reject_time();
    message.header.rcode = wire::Rcode::notauth;
  }
  message.header.ra = triage_.ruling.may_recurse;
  return seal(message.to_wire(room()), {message.header.rcode}, edns.options);
}

wire::Bytes Exchange::seal_ruling() {
  const Rejection status = envelope_->rejection();
  wire::Bytes message(triage_.ruling.answers.empty() ? triage_.query.question_end : room());
  message.resize(write_ruling(triage_, status.rcode, message));
  return seal(std::move(message), status);
}

wire::Bytes Exchange::seal(const Rejection& rejection) {
  wire::Bytes message(triage_.query.question_end);
  write_rejection(triage_, rejection.rcode, message);
  return seal(std::move(message), rejection);
}

}  // namespace trihop::resolver
