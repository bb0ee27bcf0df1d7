#pragma once

#include "dht/io/watch.h"
#include "resolver/transport/dispatcher.h"
#include "resolver/transport/stream/channel.h"

namespace trihop::resolver {

class StreamServer;

/// One client's TCP or TLS connection (RFC 7766). Requests may be pipelined, and each is answered when it can be, in
/// any order. While the client leaves responses unread, or has many requests waiting, no more of its requests are read.
class StreamConnection : public std::enable_shared_from_this<StreamConnection> {
 public:
  StreamConnection(StreamServer& server, Channel channel, DnsClient client);
  ~StreamConnection();

  /// When the client last completed a request, or took the last of our output. Stray bytes do not count.
  dht::Instant last_active() const { return last_active_; }

  /// Whether it is the client that we are waiting for, and not the other way round.
  bool is_waiting_for_client() const { return cold_requests_ == 0 || !output_.empty(); }

  /// The size of its buffers, as the server last heard of it.
  size_t memory() const { return memory_; }

 private:
  void advance(bool may_read);
  bool has_capacity() const;
  void read_more();
  bool answer_a_batch();
  ColdLane::Callbacks cold_callbacks();
  void queue(wire::ByteView response);
  bool flush();
  void settle();

  StreamServer& server_;
  DnsClient client_;
  Channel channel_;
  dht::Poll poll_;
  wire::Bytes input_;
  /// How much of the input has been dealt with.
  size_t consumed_ = 0;
  wire::Bytes output_;
  bool input_ended_ = false;
  size_t cold_requests_ = 0;
  std::vector<ColdLane::Resume> paused_transfers_;
  dht::Instant last_active_;
  size_t memory_ = 0;
};

}  // namespace trihop::resolver
