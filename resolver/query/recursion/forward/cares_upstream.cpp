#include "resolver/query/recursion/forward/cares_upstream.h"

// Later versions of c-ares deprecate the calls that version 1.18 has no others for.
#define CARES_NO_DEPRECATED
#include <ares.h>

#include "dht/io/watch.h"

namespace trihop::resolver {
namespace {

/// Enough for the usual number of queries at once, so that few channels are made and destroyed.
constexpr size_t max_idle_channels = 64;

ares_addr_port_node to_server_node(const dht::Address& server) {
  ares_addr_port_node node{};
  node.udp_port = node.tcp_port = server.port;
  node.family = server.is_v4() ? AF_INET : AF_INET6;
  const size_t size = server.is_v4() ? sizeof node.addr.addr4 : sizeof node.addr.addr6;
  std::memcpy(&node.addr, server.ip.data() + server.ip.size() - size, size);
  return node;
}

}  // namespace

/// A c-ares channel that carries one query at a time.
class CaresUpstream::Channel {
 public:
  explicit Channel(dht::EventLoop& loop) : loop_(loop), finished_(loop) {
    std::string lookups = "b";
    ares_options options{};
    // Time-outs, retries and the meaning of response codes are the Forwarder's business. With every option given,
    // c-ares reads no file of the system's.
    options.flags = ARES_FLAG_EDNS | ARES_FLAG_NOCHECKRESP;
    options.timeout = 60'000;
    options.tries = options.ndots = 1;
    options.ednspsz = wire::default_udp_size;
    options.lookups = lookups.data();
    options.sock_state_cb = on_socket_state;
    options.sock_state_cb_data = this;
    int given = ARES_OPT_FLAGS | ARES_OPT_TIMEOUTMS | ARES_OPT_TRIES | ARES_OPT_NDOTS | ARES_OPT_EDNSPSZ |
                ARES_OPT_LOOKUPS | ARES_OPT_SERVERS | ARES_OPT_DOMAINS | ARES_OPT_SORTLIST | ARES_OPT_SOCK_STATE_CB;
#ifdef ARES_OPT_QUERY_CACHE
    given |= ARES_OPT_QUERY_CACHE;
#endif
    status_ = ares_init_options(&channel_, &options, given);
  }
  Channel(const Channel&) = delete;
  ~Channel() {
    if (channel_ != nullptr) {
      ares_destroy(channel_);
    }
  }

  dht::Task<wire::Result<wire::Message>> exchange(dht::Address server, wire::Bytes query) {
    is_reusable_ = false;
    ares_addr_port_node node = to_server_node(server);
    if (status_ == ARES_SUCCESS) {
      status_ = ares_set_servers_ports(channel_, &node);
    }
    if (status_ == ARES_SUCCESS) {
      is_waiting_ = true;
      ares_send(channel_, query.data(), static_cast<int>(query.size()), on_response, this);
    }
    while (is_waiting_) {
      co_await finished_.wait();
    }
    if (response_.empty()) {
      co_return wire::failure("{}", ares_strerror(status_));
    }
    wire::Result<wire::Message> response = wire::Message::parse(std::exchange(response_, {}));
    // After a FORMERR c-ares asks again without EDNS, and leaves it off for the channel.
    is_reusable_ = response && response->edns && polls_.empty();
    status_ = ARES_SUCCESS;
    co_return response;
  }

  bool is_reusable() const {
    return is_reusable_;
  }

 private:
  static void on_response(void* data, int status, int /*timeouts*/, unsigned char* response, int size) {
    Channel& self = *static_cast<Channel*>(data);
    self.status_ = status;
    if (response != nullptr) {
      self.response_.assign(response, response + size);
    }
    self.is_waiting_ = false;
    self.finished_.notify();
  }

  static void on_socket_state(void* data, ares_socket_t socket, int readable, int writable) {
    Channel& self = *static_cast<Channel*>(data);
    if (readable == 0 && writable == 0) {
      self.polls_.erase(socket);
      return;
    }
    const auto process = [channel = self.channel_, socket](dht::Readiness ready) {
      ares_process_fd(channel, ready.readable ? socket : ARES_SOCKET_BAD, ready.writable ? socket : ARES_SOCKET_BAD);
    };
    dht::Poll& poll = self.polls_.try_emplace(socket, self.loop_, socket, process).first->second;
    poll.watch({.readable = readable != 0, .writable = writable != 0});
  }

  dht::EventLoop& loop_;
  ares_channel channel_ = nullptr;
  std::map<ares_socket_t, dht::Poll> polls_;
  int status_ = ARES_SUCCESS;
  bool is_waiting_ = false;
  bool is_reusable_ = false;
  wire::Bytes response_;
  dht::Signal finished_;
};

/// The use of a channel. One whose query was cancelled is destroyed, which closes its sockets.
class CaresUpstream::Lease {
 public:
  Lease(CaresUpstream& owner, const dht::Address& server) : owner_(owner), server_(server) {
    ++owner_.leased_;
    ++owner_.leased_by_server_[server_];
    if (owner_.idle_.empty()) {
      channel_ = std::make_unique<Channel>(owner_.loop_);
    } else {
      channel_ = std::move(owner_.idle_.back());
      owner_.idle_.pop_back();
    }
  }
  Lease(const Lease&) = delete;
  ~Lease() {
    --owner_.leased_;
    if (--owner_.leased_by_server_[server_] == 0) {
      owner_.leased_by_server_.erase(server_);
    }
    if (channel_->is_reusable() && owner_.idle_.size() < max_idle_channels) {
      owner_.idle_.push_back(std::move(channel_));
    }
    owner_.returned_.notify();
  }

  Channel& channel() { return *channel_; }

 private:
  CaresUpstream& owner_;
  dht::Address server_;
  std::unique_ptr<Channel> channel_;
};

CaresUpstream::CaresUpstream(dht::EventLoop& loop) : loop_(loop), returned_(loop) {
  ares_library_init(ARES_LIB_INIT_ALL);
}

CaresUpstream::~CaresUpstream() {
  idle_.clear();
  ares_library_cleanup();
}

dht::Task<wire::Result<wire::Message>> CaresUpstream::exchange(dht::Address server, wire::Message query) {
  while (!has_room_for(server)) {
    co_await returned_.wait();
  }
  Lease lease(*this, server);
  co_return co_await lease.channel().exchange(server, query.to_wire());
}

bool CaresUpstream::has_room_for(const dht::Address& server) const {
  const auto leased = leased_by_server_.find(server);
  return leased_ < max_channels && (leased == leased_by_server_.end() || leased->second < max_channels_per_server);
}

}  // namespace trihop::resolver
