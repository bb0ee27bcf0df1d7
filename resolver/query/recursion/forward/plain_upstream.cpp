#include "resolver/query/recursion/forward/plain_upstream.h"

#include "wire/ascii.h"

namespace trihop::resolver {
namespace {

/// The caller gives up long before.
constexpr dht::Duration longest_upstream_silence = std::chrono::minutes(1);

/// It needs no more of the packet than the question.
bool repeats_question(const wire::Question& question, wire::ByteView packet) {
  const std::string_view name = wire::as_text(question.name.wire());
  const wire::ByteView rest = packet.subspan(wire::header_size);
  return wire::load_u16(packet.data() + wire::count_offset(wire::Section::question)) == 1 &&
         rest.size() >= name.size() + 4 && wire::starts_with_ignoring_case(wire::as_text(rest), name) &&
         wire::load_u16(&rest[name.size()]) == static_cast<uint16_t>(question.type) &&
         wire::load_u16(&rest[name.size() + 2]) == static_cast<uint16_t>(question.rr_class);
}

/// Nothing if the packet is not a response to this query (RFC 5452 9.1), so that a stray or forged one does not end the
/// wait.
std::optional<wire::Result<wire::Message>> read_response_to(const wire::Message& query, wire::ByteView packet) {
  if (packet.size() < wire::header_size) {
    return std::nullopt;
  }
  const wire::Header header = wire::Header::load(packet.data());
  if (!header.qr || header.id != query.header.id) {
    return std::nullopt;
  }
  wire::Message bare{.header = header, .questions = query.questions};
  const bool says_nothing_of_the_name = header.tc || !is_conclusive(bare);
  // Many servers leave the question out of a refusal. What could be cached must have it.
  const bool lacks_question = packet.size() == wire::header_size ||
                              wire::load_u16(packet.data() + wire::count_offset(wire::Section::question)) == 0;
  if (!repeats_question(query.questions.front(), packet) && !(lacks_question && says_nothing_of_the_name)) {
    return std::nullopt;
  }
  wire::Result<wire::Message> response = wire::Message::parse(packet);
  if (response) {
    response->questions = query.questions;
  } else if (says_nothing_of_the_name) {
    // It was cut anywhere, or has the counts of the query.
    response = std::move(bare);
  }
  return response;
}

}  // namespace

/// Counts a query for as long as it lives, cancelled or not.
class PlainUpstream::Place {
 public:
  Place(PlainUpstream& owner, const dht::Address& server) : owner_(owner), server_(server) {
    ++owner_.queries_;
    ++owner_.queries_by_server_[server_];
  }
  Place(const Place&) = delete;
  ~Place() {
    --owner_.queries_;
    if (--owner_.queries_by_server_[server_] == 0) {
      owner_.queries_by_server_.erase(server_);
    }
    owner_.query_ended_.notify();
  }

 private:
  PlainUpstream& owner_;
  dht::Address server_;
};

dht::Task<wire::Result<wire::Message>> PlainUpstream::exchange(dht::Address server, wire::Message query) {
  while (!has_room_for(server)) {
    co_await query_ended_.wait();
  }
  const Place place(*this, server);
  wire::Result<wire::Message> response = co_await ask_for_whole(server, query);
  // RFC 6891 7.
  if (response && response->header.rcode == wire::Rcode::formerr && query.edns && !response->edns) {
    query.edns.reset();
    response = co_await ask_for_whole(server, query);
  }
  co_return response;
}

bool PlainUpstream::has_room_for(const dht::Address& server) const {
  const auto counted = queries_by_server_.find(server);
  return queries_ < max_queries && (counted == queries_by_server_.end() || counted->second < max_queries_per_server);
}

dht::Task<wire::Result<wire::Message>> PlainUpstream::ask_for_whole(const dht::Address& server,
                                                                    const wire::Message& query) {
  wire::Result<wire::Message> response = co_await ask(server, Transport::udp, query);
  if (response && response->header.tc) {
    response = co_await ask(server, Transport::tcp, query);
  }
  co_return response;
}

dht::Task<wire::Result<wire::Message>> PlainUpstream::ask(const dht::Address& server, Transport transport,
                                                          const wire::Message& query) {
  const std::unique_ptr<Outside::Call> call = outside_.call(server, transport, query.to_wire());
  while (true) {
    const wire::Result<wire::Bytes> packet = co_await call->receive(longest_upstream_silence);
    if (!packet) {
      co_return wire::failure("it {}", packet.error());
    }
    if (std::optional<wire::Result<wire::Message>> response = read_response_to(query, *packet)) {
      co_return std::move(*response);
    }
  }
}

}  // namespace trihop::resolver
