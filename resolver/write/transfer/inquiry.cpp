#include "resolver/write/transfer/inquiry.h"

namespace trihop::resolver {

Inquiry::Inquiry(const Contact& contact, Transport transport, wire::Message request)
    : clock_(contact.clock), transport_(transport), request_(std::move(request)) {
  request_.header.id = static_cast<uint16_t>(contact.random.next());
  wire::Bytes packet = request_.to_wire();
  if (contact.key) {
    tsig_.emplace(*contact.key).sign(packet, clock_.unix_seconds());
  }
  call_ = contact.outside.call(contact.server, transport, std::move(packet));
}

dht::Task<wire::Result<wire::Message>> Inquiry::next(dht::Duration timeout) {
  const dht::Instant deadline = clock_.now() + timeout;
  while (clock_.now() < deadline) {
    const wire::Result<wire::Bytes> packet = co_await call_->receive(deadline - clock_.now());
    if (!packet) {
      co_return tl::unexpected(packet.error());
    }
    wire::Result<wire::Message> message = wire::Message::parse(*packet);
    if (!message || !answers_request(*message)) {
      // Anyone can send a datagram, so a stray one must not end the wait.
      if (transport_ == Transport::udp) {
        continue;
      }
      co_return wire::failure("sent a {}", message ? "message that answers another request" : message.error());
    }
    if (tsig_ && (message->tsig_offset != 0 || message->header.rcode == wire::Rcode::noerror)) {
      if (const wire::Result<> verified = tsig_->verify(*packet, message->tsig_offset, clock_.unix_seconds());
          !verified) {
        co_return wire::failure("failed the TSIG check: {}", verified.error());
      }
    }
    co_return std::move(message);
  }
  co_return wire::failure("did not answer in time");
}

bool Inquiry::answers_request(const wire::Message& message) const {
  // Only the first message of a transfer must repeat the question (RFC 5936 2.2.1).
  return message.header.qr && message.header.id == request_.header.id &&
         message.header.opcode == request_.header.opcode &&
         (message.questions.empty() || message.questions == request_.questions);
}

}  // namespace trihop::resolver
