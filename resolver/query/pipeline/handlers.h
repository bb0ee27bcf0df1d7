#pragma once

// What plugs into serving. Unless it says otherwise, each is called on the control thread, and a request outlives the
// task that is given it. The Responder sees to TSIG, EDNS and truncation: a handler's message needs none of them, but
// the options in its `edns`, such as Extended DNS Errors, are passed on.

#include "resolver/query/pipeline/request.h"
#include "wire/message.h"
#include "wire/query.h"
#include "wire/tsig.h"

namespace trihop::resolver {

/// Resolves, for clients that may recurse and set RD, what hosted zones do not settle: other names, aliases that leave
/// their zone, and names below a delegation. Responder::ask_hosted gives it the hosted parts.
class Recursion {
 public:
  virtual ~Recursion() = default;

  /// On a query thread, inside a Reclaimer::Section, for a name outside the hosted zones; `name` is in lower case. It
  /// must not lock or allocate. Writes a whole response but for its OPT record, with RA set, and returns its size; or
  /// returns 0 to have resolve() called. ResponseWriter can do the writing.
  virtual size_t answer_from_cache(const dht::Address& client, const wire::Query& query, wire::NameView name,
                                   dht::Instant now, std::span<uint8_t> response) = 0;

  /// Must end in bounded time. RA is set for it.
  virtual dht::Task<wire::Message> resolve(const DnsRequest& request, const wire::Query& query) = 0;
};

/// Answers an UPDATE or a NOTIFY. It decides who may send one, and must end in bounded time.
class MessageHandler {
 public:
  virtual ~MessageHandler() = default;

  virtual dht::Task<wire::Message> handle(const DnsRequest& request, const wire::Message& message) = 0;
};

/// Where the messages of a zone transfer go. Over UDP only the first gets through.
class MessageStream {
 public:
  virtual ~MessageStream() = default;

  /// The most that a message may hold, with room left for OPT and TSIG.
  virtual size_t room() const = 0;

  /// Takes a message with neither, and waits until the client can take more. False means: stop, nobody is listening.
  virtual dht::Task<bool> send(wire::Bytes message) = 0;
};

/// Answers AXFR, and IXFR over any transport. It decides who may ask.
class TransferHandler {
 public:
  virtual ~TransferHandler() = default;

  /// Returns the message to end with, if there is one more: a refusal, a failure midway, or a lone SOA record.
  virtual dht::Task<std::optional<wire::Message>> transfer(const DnsRequest& request, const wire::Message& message,
                                                           MessageStream& stream) = 0;
};

class KeyRing {
 public:
  virtual ~KeyRing() = default;

  virtual std::optional<wire::TsigKey> find_key(wire::NameView name) const = 0;
};

/// Sees each response, for a query log.
class QueryObserver {
 public:
  virtual ~QueryObserver() = default;

  /// On the query thread with this number, counted from 0. It must not block. For a zone transfer that was
  /// streamed, `response` is the start of the request.
  virtual void observe(size_t thread, const DnsClient& client, wire::ByteView response, wire::Rcode rcode) = 0;
};

/// Set before the listeners start, and outliving them. What lacks its handler is refused.
struct Handlers {
  Recursion* recursion = nullptr;
  MessageHandler* update = nullptr;
  MessageHandler* notify = nullptr;
  TransferHandler* transfer = nullptr;
  KeyRing* keys = nullptr;
  QueryObserver* observer = nullptr;
};

}  // namespace trihop::resolver
