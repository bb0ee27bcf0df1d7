#include "resolver/query/cache/flush_service.h"

#include "dht/net/replies.h"

namespace trihop::resolver {
namespace {

/// Time for a node to go through a full cache.
constexpr dht::Duration flush_timeout = std::chrono::seconds(3);

struct FlushAnswers {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::shared_cache, 1);
  using Reply = uint64_t;

  wire::Name name;

  static auto fields(auto& self) { return std::tie(self.name); }
};

}  // namespace

FlushService::FlushService(dht::Messenger& messenger, const dht::Roster& roster, SharedAnswers& answers)
    : messenger_(messenger), roster_(roster), answers_(answers), service_(messenger) {
  service_.answer<FlushAnswers>([this](const dht::Peer&, const FlushAnswers& request) {
    return dht::Result<uint64_t>(answers_.flush(request.name));
  });
}

dht::Task<FlushReport> FlushService::flush(wire::Name name) {
  const FlushAnswers request{name};
  dht::Replies<FlushAnswers> replies(messenger_);
  replies.ask_all(roster_.others(), request, flush_timeout);
  FlushReport report{.nodes = 1, .answers = answers_.flush(name)};
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (arrival.reply) {
      ++report.nodes;
      report.answers += *arrival.reply;
    } else {
      report.unreached.push_back(arrival.peer);
    }
  }
  co_return report;
}

}  // namespace trihop::resolver
