#pragma once

// A message is a struct that the codec can carry, with a number; a request also names its reply:
//
//   struct AskRoute {
//     static constexpr MessageType type = message_type(Family::routing, 1);
//     using Reply = Route;
//     Key key;
//     static auto fields(auto& self) { return std::tie(self.key); }
//   };
//
// `static constexpr Lane lane = Lane::bulk;` sends it, and its reply, by the bulk lane. A new message has numbered
// fields (numbered.h), and any older one may be followed by some.

#include <functional>
#include <map>

#include "dht/net/codec.h"
#include "dht/net/gate.h"
#include "dht/net/network.h"
#include "dht/net/peer_health.h"
#include "dht/result.h"
#include "dht/runtime/scope.h"

namespace trihop::dht {

template <typename Message>
constexpr Lane lane_of() {
  if constexpr (requires { Message::lane; }) {
    return Message::lane;
  } else {
    return Lane::urgent;
  }
}

/// Whether all that is left of a message are numbered fields that may be ignored.
bool ends_harmlessly(Decoder& decoder);

template <typename Message>
std::optional<Message> decode_message(ByteView body) {
  Decoder decoder(body);
  Message message{};
  decoder.get(message);
  if (!ends_harmlessly(decoder)) {
    return std::nullopt;
  }
  return message;
}

/// The reply to a request that has nothing to say but that it worked.
struct Done {};

struct Traffic {
  std::uint64_t frames_sent = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t frames_received = 0;
  std::uint64_t frames_malformed = 0;
};

/// Typed messages and calls between nodes. A message to this node itself takes the same way, short of the network.
class Messenger final : private Network::Receiver {
 public:
  Messenger(Clock& clock, Network& network, Peer self, std::uint64_t first_call_id);
  ~Messenger() override;

  const Peer& self() const { return self_; }
  Clock& clock() { return clock_; }
  PeerHealth& health() { return health_; }
  const PeerHealth& health() const { return health_; }
  const Traffic& traffic() const { return traffic_; }

  /// Without a gate, which may be null, every frame is taken.
  void set_gate(Gate* gate) { gate_ = gate; }

  template <typename Message>
  void send(const Peer& to, const Message& message) {
    transmit(to, lane_of<Message>(), frame(Kind::notice, Message::type, 0, to, message));
  }

  /// Sends at once. Fails on a time-out, when the peer is unreachable, or with the error that its handler gave.
  /// Dropping the task abandons the call.
  template <typename Request>
  Task<Result<typename Request::Reply>> call(const Peer& to, const Request& request, Duration timeout) {
    const std::uint64_t id = next_call_id_++;
    auto pending = std::make_unique<PendingCall>(*this, id, to, lane_of<Request>(), timeout);
    transmit(to, lane_of<Request>(), frame(Kind::request, Request::type, id, to, request));
    return await_reply<typename Request::Reply>(std::move(pending));
  }

  /// Name the request first: see the third rule in task.h.
  template <typename Request>
  void call(const Peer& to, const Request&& request, Duration timeout) = delete;

  /// Why the latest address to refuse this node did so, if it is this one.
  std::optional<Unreachable> refusal_by(const Address& address) const;

 private:
  friend class Service;

  /// A late reply follows some work, so it says nothing about the round trip. Only level 2 has the last three.
  enum class Kind : std::uint8_t {
    notice,
    request,
    reply,
    late_reply,
    error,
    wrong_node,
    other_history,
    turned_away,
    twin
  };

  /// Set in a frame's kind if credentials follow its envelope.
  static constexpr std::uint8_t with_credentials = 0x80;

  struct Envelope {
    Kind kind{};
    MessageType type{};
    std::uint64_t call_id = 0;
    Peer from;
    NodeId to;
    static auto fields(auto& self) { return std::tie(self.kind, self.type, self.call_id, self.from, self.to); }
  };

  struct PendingCall {
    PendingCall(Messenger& owner, std::uint64_t call_id, const Peer& to, Lane call_lane, Duration timeout);
    ~PendingCall();
    void finish(Result<Bytes> result);
    void finish_unanswered(std::string_view why);

    Messenger& messenger;
    std::uint64_t id;
    Peer peer;
    Lane lane;
    Instant started;
    Timer deadline;
    std::optional<Result<Bytes>> outcome;
    Signal finished;
  };

  /// Returns false if the body is malformed.
  using Handler = std::function<bool(const Envelope&, ByteView body)>;

  template <typename Body>
  Bytes frame(Kind kind, MessageType type, std::uint64_t call_id, const Peer& to, const Body& body) const {
    Encoder encoder = start_frame({kind, type, call_id, self_, to.id});
    encoder.put(body);
    return encoder.finish();
  }

  template <typename Reply>
  static Task<Result<Reply>> await_reply(std::unique_ptr<PendingCall> pending) {
    if (!pending->outcome) {
      co_await pending->finished.wait();
    }
    if (!*pending->outcome) {
      co_return tl::unexpected(std::move(pending->outcome->error()));
    }
    if (std::optional<Reply> reply = decode_message<Reply>(**pending->outcome)) {
      co_return std::move(*reply);
    }
    co_return failure("{} sent a malformed reply", to_string(pending->peer.address));
  }

  template <typename Reply>
  void reply(const Envelope& request, Kind kind, Lane lane, const Result<Reply>& result) {
    if (result) {
      transmit(request.from, lane, frame(kind, request.type, request.call_id, request.from, *result));
    } else {
      refuse(request, Kind::error, result.error());
    }
  }

  Encoder start_frame(Envelope envelope) const;

  /// How the frame is refused, if it is.
  std::optional<Kind> ask_gate(const Envelope& envelope, ByteView credentials, bool is_answer);
  void refuse(const Envelope& request, Kind kind, const std::string& why);
  void transmit(const Peer& to, Lane lane, Bytes frame);
  void deliver_own_frames();
  void dispatch(const Envelope& envelope, ByteView body);
  void complete(const Envelope& envelope, ByteView body);
  void on_frame(ByteView frame) override;
  void on_unreachable(const Address& address, Unreachable why) override;

  Clock& clock_;
  Network& network_;
  Gate* gate_ = nullptr;
  Peer self_;
  std::uint64_t next_call_id_;
  PeerHealth health_;
  Traffic traffic_;
  std::map<MessageType, Handler> handlers_;
  std::map<std::uint64_t, PendingCall*> pending_;
  std::vector<Bytes> own_frames_;
  Timer own_delivery_;
  std::optional<std::pair<Address, Unreachable>> last_refusal_;
};

/// One component's handlers, and the tasks that they have started. Destroying it withdraws the first and cancels the
/// second, so declare it last.
class Service {
 public:
  /// Requests that a component works on at once; more are refused, and their senders try elsewhere or later.
  static constexpr std::size_t max_requests_in_progress = 8192;

  explicit Service(Messenger& messenger) : messenger_(messenger), requests_(messenger.clock()) {}
  ~Service();

  /// Handles a message that expects no reply, with `void handler(const Peer& from, Message)`.
  template <typename Message, typename Handler>
  void on(Handler handler) {
    add(Message::type, [handler](const Messenger::Envelope& envelope, ByteView body) {
      std::optional<Message> message = decode_message<Message>(body);
      if (message) {
        handler(envelope.from, std::move(*message));
      }
      return message.has_value();
    });
  }

  /// Answers a request at once, with `Result<Reply> handler(const Peer& from, Request)`.
  template <typename Request, typename Handler>
  void answer(Handler handler) {
    add(Request::type, [this, handler](const Messenger::Envelope& envelope, ByteView body) {
      std::optional<Request> request = decode_message<Request>(body);
      if (request) {
        messenger_.reply<typename Request::Reply>(envelope, Messenger::Kind::reply, lane_of<Request>(),
                                                  handler(envelope.from, std::move(*request)));
      }
      return request.has_value();
    });
  }

  /// Answers a request in a task, with the member `Task<Result<Reply>> Owner::handler(Peer from, Request)`.
  template <typename Request, typename Owner>
  void serve(Owner* owner, Task<Result<typename Request::Reply>> (Owner::*handler)(Peer, Request)) {
    add(Request::type, [this, owner, handler](const Messenger::Envelope& envelope, ByteView body) {
      std::optional<Request> request = decode_message<Request>(body);
      if (request && admit(envelope)) {
        requests_.spawn(
            reply_when_done(envelope, lane_of<Request>(), (owner->*handler)(envelope.from, std::move(*request))));
      }
      return request.has_value();
    });
  }

 private:
  template <typename Reply>
  Task<> reply_when_done(Messenger::Envelope request, Lane lane, Task<Result<Reply>> work) {
    const Result<Reply> result = co_await work;
    messenger_.reply(request, Messenger::Kind::late_reply, lane, result);
  }

  void add(MessageType type, Messenger::Handler handler);
  bool admit(const Messenger::Envelope& request);

  Messenger& messenger_;
  std::vector<MessageType> types_;
  Scope requests_;
};

}  // namespace trihop::dht
