#include "dht/net/messenger.h"

#include <cassert>

#include "dht/net/numbered.h"

namespace trihop::dht {
namespace {

std::string_view describe(Unreachable why) {
  switch (why) {
    case Unreachable::wrong_secret:
      return "has a different cluster secret";
    case Unreachable::wrong_version:
      return "speaks another version of the peer protocol";
    case Unreachable::no_connection:
      break;
  }
  return "cannot be reached";
}

}  // namespace

bool ends_harmlessly(Decoder& decoder) {
  Trailer<NoFieldsYet> unknown;
  decoder.get(unknown);
  return decoder.ok() && decoder.rest().empty();
}

Messenger::Messenger(Clock& clock, Network& network, Peer self, std::uint64_t first_call_id)
    : clock_(clock), network_(network), self_(self), next_call_id_(first_call_id), health_(clock) {
  network_.attach(this);
}

Messenger::~Messenger() {
  network_.attach(nullptr);
}

Messenger::PendingCall::PendingCall(Messenger& owner, std::uint64_t call_id, const Peer& to, Lane call_lane,
                                    Duration timeout)
    : messenger(owner), id(call_id), peer(to), lane(call_lane), started(owner.clock_.now()), finished(owner.clock_) {
  messenger.pending_.emplace(id, this);
  deadline = messenger.clock_.after(timeout, [this] { finish_unanswered("did not reply in time"); });
}

Messenger::PendingCall::~PendingCall() {
  messenger.pending_.erase(id);
}

void Messenger::PendingCall::finish(Result<Bytes> result) {
  if (!outcome) {
    outcome = std::move(result);
    deadline.cancel();
    finished.notify();
  }
}

void Messenger::PendingCall::finish_unanswered(std::string_view why) {
  if (!outcome && peer.id != messenger.self_.id) {
    messenger.health_.note_silent(peer.id);
  }
  finish(failure("{} {}", to_string(peer.address), why));
}

std::optional<Unreachable> Messenger::refusal_by(const Address& address) const {
  if (last_refusal_ && last_refusal_->first == address) {
    return last_refusal_->second;
  }
  return std::nullopt;
}

Encoder Messenger::start_frame(Envelope envelope) const {
  const bool is_gated = gate_ != nullptr && envelope.to != self_.id && envelope.kind != Kind::wrong_node &&
                        envelope.kind != Kind::other_history;
  const Bytes credentials = is_gated ? gate_->credentials_for(envelope.to, envelope.type) : Bytes();
  if (!credentials.empty()) {
    envelope.kind = static_cast<Kind>(static_cast<std::uint8_t>(envelope.kind) | with_credentials);
  }
  Encoder encoder;
  encoder.put(envelope);
  if (!credentials.empty()) {
    encoder.put(credentials);
  }
  return encoder;
}

void Messenger::refuse(const Envelope& request, Kind kind, const std::string& why) {
  if (request.kind == Kind::request) {
    // A frame to this node's own id would not leave it.
    const Peer to = kind == Kind::twin ? Peer{NodeId(), request.from.address} : request.from;
    transmit(to, Lane::urgent, frame(kind, request.type, request.call_id, request.from, why));
  }
}

void Messenger::transmit(const Peer& to, Lane lane, Bytes frame) {
  if (to.id == self_.id) {
    own_frames_.push_back(std::move(frame));
    if (!own_delivery_.pending()) {
      own_delivery_ = clock_.after(Duration::zero(), [this] { deliver_own_frames(); });
    }
    return;
  }
  ++traffic_.frames_sent;
  traffic_.bytes_sent += frame.size();
  network_.send(to.address, lane, std::move(frame));
}

void Messenger::deliver_own_frames() {
  for (const Bytes& frame : std::exchange(own_frames_, {})) {
    on_frame(frame);
  }
}

void Messenger::on_frame(ByteView frame) {
  Decoder decoder(frame);
  Envelope envelope;
  decoder.get(envelope);
  Bytes credentials;
  if (const auto kind = static_cast<std::uint8_t>(envelope.kind); (kind & with_credentials) != 0) {
    envelope.kind = static_cast<Kind>(kind & ~with_credentials);
    decoder.get(credentials);
  }
  if (!decoder.ok() || !envelope.from.id || envelope.kind > Kind::twin) {
    ++traffic_.frames_malformed;
    return;
  }
  traffic_.frames_received += envelope.from.id != self_.id ? 1 : 0;
  const bool is_answer = envelope.kind != Kind::notice && envelope.kind != Kind::request;
  if (envelope.to && envelope.to != self_.id) {
    refuse(envelope, Kind::wrong_node, "");
    return;
  }
  if (const std::optional<Kind> refusal = ask_gate(envelope, credentials, is_answer)) {
    refuse(envelope, *refusal, "");
    envelope.kind = *refusal;
  } else if (!is_answer) {
    dispatch(envelope, decoder.rest());
  }
  if (is_answer) {
    complete(envelope, decoder.rest());
  }
}

std::optional<Messenger::Kind> Messenger::ask_gate(const Envelope& envelope, ByteView credentials, bool is_answer) {
  using Entry = Gate::Entry;
  Entry entry = Entry::admitted;
  if (gate_ != nullptr && envelope.from != self_) {
    if (envelope.kind == Kind::wrong_node) {
      gate_->note_successor(envelope.from);
      return std::nullopt;
    }
    if (envelope.kind == Kind::other_history) {
      gate_->note_other_history(envelope.from);
      return std::nullopt;
    }
    if (envelope.kind == Kind::twin) {
      if (pending_.contains(envelope.call_id)) {
        gate_->note_twin(envelope.from);
      }
      return std::nullopt;
    }
    entry = gate_->check({envelope.from, envelope.type, credentials, static_cast<bool>(envelope.to), is_answer});
  }
  if (entry == Entry::twin) {
    return Kind::twin;
  }
  if (entry == Entry::other_history || entry == Entry::refused) {
    return entry == Entry::refused ? Kind::turned_away : Kind::other_history;
  }
  if (entry == Entry::admitted && envelope.kind != Kind::turned_away) {
    health_.note_heard(envelope.from.id);
  }
  return std::nullopt;
}

void Messenger::dispatch(const Envelope& envelope, ByteView body) {
  const auto handler = handlers_.find(envelope.type);
  if (handler == handlers_.end()) {
    refuse(envelope, Kind::error, fmt::format("{} is not ready for that request", to_string(self_.address)));
  } else if (!handler->second(envelope, body)) {
    ++traffic_.frames_malformed;
    refuse(envelope, Kind::error, fmt::format("{} could not read the request", to_string(self_.address)));
  }
}

void Messenger::complete(const Envelope& envelope, ByteView body) {
  const auto found = pending_.find(envelope.call_id);
  if (found == pending_.end()) {
    return;
  }
  PendingCall& call = *found->second;
  if (envelope.kind == Kind::wrong_node) {
    call.finish_unanswered("is now another node");
  } else if (envelope.kind == Kind::other_history) {
    call.finish_unanswered("has another history of the cluster");
  } else if (envelope.kind == Kind::turned_away || envelope.kind == Kind::twin) {
    call.finish_unanswered("was turned away, or turned this node away, as a copy");
  } else if (envelope.kind == Kind::error) {
    call.finish(tl::unexpected(decode<std::string>(body).value_or("a peer sent a malformed error")));
  } else {
    if (envelope.kind == Kind::reply && call.lane == Lane::urgent && envelope.from.id != self_.id) {
      health_.note_round_trip(envelope.from.id, clock_.now() - call.started);
    }
    call.finish(Bytes(body.begin(), body.end()));
  }
}

void Messenger::on_unreachable(const Address& address, Unreachable why) {
  if (why != Unreachable::no_connection) {
    last_refusal_.emplace(address, why);
  }
  for (const auto& [id, call] : pending_) {
    if (call->peer.address == address && call->peer.id != self_.id) {
      call->finish_unanswered(describe(why));
    }
  }
}

Service::~Service() {
  for (const MessageType type : types_) {
    messenger_.handlers_.erase(type);
  }
}

void Service::add(MessageType type, Messenger::Handler handler) {
  const bool is_new = messenger_.handlers_.emplace(type, std::move(handler)).second;
  assert(is_new && "two messages share a number");
  types_.push_back(type);
}

bool Service::admit(const Messenger::Envelope& request) {
  if (requests_.size() < max_requests_in_progress) {
    return true;
  }
  messenger_.refuse(request, Messenger::Kind::error,
                    fmt::format("{} is too busy", to_string(messenger_.self_.address)));
  return false;
}

}  // namespace trihop::dht
