#include "resolver/transport/stream/connection.h"

#include "resolver/transport/stream/stream_server.h"

namespace trihop::resolver {
namespace {

/// With this much unsent, or this many requests on the control thread, a connection's requests are left unread.
constexpr size_t stream_output_limit = 32 << 10;
constexpr size_t max_cold_requests_per_stream = 128;

/// An empty buffer keeps no more than this.
constexpr size_t idle_buffer_size = 1024;

/// Each message follows its length (RFC 1035 4.2.2).
constexpr size_t length_prefix_size = 2;

void release_if_empty(wire::Bytes& buffer) {
  if (buffer.empty() && buffer.capacity() > idle_buffer_size) {
    buffer = wire::Bytes();
  }
}

}  // namespace

StreamConnection::StreamConnection(StreamServer& server, Channel channel, DnsClient client)
    : server_(server),
      client_(client),
      channel_(std::move(channel)),
      poll_(server.loop(), channel_.socket(),
            [this](dht::Readiness ready) { shared_from_this()->advance(ready.readable); }),
      last_active_(server.loop().now()) {
  poll_.watch({.readable = true});
}

StreamConnection::~StreamConnection() {
  for (const ColdLane::Resume& resume : paused_transfers_) {
    resume(false);
  }
}

// The caller holds a reference, since the server may let go of the connection meanwhile.
void StreamConnection::advance(bool may_read) {
  if ((may_read || channel_.read_waits_to_write()) && !input_ended_ && has_capacity()) {
    read_more();
  }
  bool is_open = true;
  for (bool more = true; more && is_open;) {
    while (has_capacity() && answer_a_batch()) {
    }
    const bool was_full = !has_capacity();
    is_open = flush();
    more = was_full && has_capacity();
  }
  if (is_open && !(input_ended_ && cold_requests_ == 0 && output_.empty())) {
    settle();
  } else {
    server_.close(*this);
  }
  server_.share_thread();
}

bool StreamConnection::has_capacity() const {
  return output_.size() < stream_output_limit && cold_requests_ < max_cold_requests_per_stream;
}

void StreamConnection::read_more() {
  std::array<uint8_t, Channel::read_size> buffer;
  const std::optional<size_t> size = channel_.read(buffer);
  wire::append(input_, std::span(buffer).first(size.value_or(0)));
  input_ended_ = !size;
}

bool StreamConnection::answer_a_batch() {
  const std::span<QuerySlot> slots = server_.slots();
  size_t count = 0;
  for (; count < slots.size(); ++count) {
    const wire::ByteView rest = wire::ByteView(input_).subspan(consumed_);
    if (rest.size() < length_prefix_size || rest.size() - length_prefix_size < wire::load_u16(rest.data())) {
      break;
    }
    slots[count].packet = rest.subspan(length_prefix_size, wire::load_u16(rest.data()));
    slots[count].client = client_;
    consumed_ += length_prefix_size + slots[count].packet.size();
  }
  if (count == 0) {
    return false;
  }
  last_active_ = server_.dispatcher().answer(slots.first(count));
  for (QuerySlot& slot : slots.first(count)) {
    if (slot.outcome == QuerySlot::Outcome::cold) {
      server_.dispatcher().hand_over(slot, cold_callbacks());
    }
    if (slot.outcome == QuerySlot::Outcome::answered) {
      queue(slot.response());
    }
    cold_requests_ += slot.outcome == QuerySlot::Outcome::cold ? 1 : 0;
    // Whoever sends what is not a request is not speaking DNS.
    input_ended_ |= slot.outcome == QuerySlot::Outcome::dropped;
  }
  return true;
}

ColdLane::Callbacks StreamConnection::cold_callbacks() {
  const auto on_response = [weak = weak_from_this()](const wire::Bytes& response) {
    if (const auto self = weak.lock()) {
      --self->cold_requests_;
      self->last_active_ = self->output_.empty() ? self->server_.loop().now() : self->last_active_;
      self->queue(response);
      self->advance(false);
    }
  };
  const auto on_transfer_message = [weak = weak_from_this()](const wire::Bytes& message, ColdLane::Resume resume) {
    if (const auto self = weak.lock()) {
      self->paused_transfers_.push_back(std::move(resume));
      self->queue(message);
      self->advance(false);
    } else {
      resume(false);
    }
  };
  return {on_response, on_transfer_message};
}

void StreamConnection::queue(wire::ByteView response) {
  if (!response.empty()) {
    wire::append_with_size(output_, response);
  }
}

bool StreamConnection::flush() {
  size_t sent = 0;
  while (sent < output_.size()) {
    const std::optional<size_t> size = channel_.write(wire::ByteView(output_).subspan(sent));
    if (!size) {
      return false;
    }
    if (*size == 0) {
      break;
    }
    sent += *size;
  }
  output_.erase(output_.begin(), output_.begin() + sent);
  if (sent > 0 && output_.empty()) {
    last_active_ = server_.loop().now();
  }
  return true;
}

void StreamConnection::settle() {
  if (output_.empty()) {
    for (const ColdLane::Resume& resume : std::exchange(paused_transfers_, {})) {
      resume(true);
    }
  }
  input_.erase(input_.begin(), input_.begin() + std::exchange(consumed_, 0));
  release_if_empty(input_);
  release_if_empty(output_);
  const bool reads = !input_ended_ && has_capacity();
  const bool read_writes = reads && channel_.read_waits_to_write();
  poll_.watch({.readable = reads && !read_writes, .writable = !output_.empty() || read_writes});
  const size_t memory_before = std::exchange(memory_, input_.capacity() + output_.capacity());
  server_.note_memory(memory_before, memory_);
}

}  // namespace trihop::resolver
