#include "resolver/write/update/lead_writer.h"

namespace trihop::resolver {

struct LeadWriter::Claim {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::updates, 3);

  static auto numbered(auto& /*self*/) { return std::tuple(); }
};

LeadWriter::LeadWriter(dht::Cluster& cluster)
    : messenger_(cluster.messenger()),
      consensus_(cluster.consensus()),
      watching_(messenger_.clock()),
      service_(messenger_) {
  service_.on<Claim>([this](const dht::Peer& from, const Claim&) { note_claim(from); });
  watching_.spawn(watch_decisions());
}

dht::Peer LeadWriter::choose() {
  const dht::Peer& self = messenger_.self();
  if (is_current() && writer_.id != self.id) {
    return writer_;
  }
  // A lone update costs no messages for this.
  const dht::Instant now = messenger_.clock().now();
  const bool is_busy = last_decision_at_ && now - *last_decision_at_ < claim_span;
  if (is_busy && !consensus_.ledger.disk_error() && (!is_current() || now - claimed_at_ >= claim_span / 2)) {
    writer_ = self;
    claimed_at_ = now;
    for (const dht::Peer& member : consensus_.roster.others()) {
      messenger_.send(member, Claim());
    }
  }
  return self;
}

dht::Task<> LeadWriter::watch_decisions() {
  while (true) {
    co_await consensus_.ledger.changed().wait();
    last_decision_at_ = messenger_.clock().now();
  }
}

/// Of two that claim at once, the lower id goes on.
void LeadWriter::note_claim(const dht::Peer& writer) {
  if (!is_current() || writer.id <= writer_.id) {
    writer_ = writer;
    claimed_at_ = messenger_.clock().now();
  }
}

bool LeadWriter::is_current() const {
  return writer_.id && messenger_.clock().now() - claimed_at_ < claim_span &&
         !messenger_.health().is_suspect(writer_.id);
}

}  // namespace trihop::resolver
