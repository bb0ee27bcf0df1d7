#pragma once

#include "dht/runtime/clock.h"
#include "dht/runtime/random.h"
#include "resolver/query/recursion/outside.h"
#include "wire/message.h"
#include "wire/tsig.h"

namespace trihop::resolver {

/// An outside server, and all that it takes to ask it something.
struct Contact {
  dht::Clock& clock;
  dht::Random& random;
  Outside& outside;
  dht::Address server;

  /// If set, requests are signed with it, and responses must be.
  std::optional<wire::TsigKey> key;
};

/// One request to an outside server, and the messages that truly answer it.
class Inquiry {
 public:
  /// The request's ID is drawn here.
  Inquiry(const Contact& contact, Transport transport, wire::Message request);

  /// A failure reads on from the server's name, as in "did not answer in time". An error response is no failure, and
  /// need not be signed.
  dht::Task<wire::Result<wire::Message>> next(dht::Duration timeout);

  /// Whether the messages so far may be relied on. A transfer's signatures can lag behind its messages.
  bool is_vouched_for() const { return !tsig_ || tsig_->all_verified(); }

 private:
  bool answers_request(const wire::Message& message) const;

  dht::Clock& clock_;
  Transport transport_;
  wire::Message request_;
  std::optional<wire::TsigClient> tsig_;
  std::unique_ptr<Outside::Call> call_;
};

}  // namespace trihop::resolver
