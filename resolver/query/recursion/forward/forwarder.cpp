#include "resolver/query/recursion/forward/forwarder.h"

#include <algorithm>

#include "dht/runtime/log.h"

namespace trihop::resolver {
namespace {

/// Delegations can name any number of servers. Past this many, all are forgiven.
constexpr size_t max_penalised_servers = 4096;

/// How soon a query that is waiting notices that its server has been found to loop.
constexpr dht::Duration loop_check_interval = std::chrono::milliseconds(200);

}  // namespace

/// The effort to get one question answered.
class Forwarder::Inquiry {
 public:
  Inquiry(Forwarder& forwarder, ForwardRule rule, const OutsideQuestion& question, bool recursive)
      : forwarder_(forwarder),
        suffix_(std::move(rule.suffix)),
        query_(wire::Message::query(question.name, question.type)),
        hopeful_(std::move(rule.servers)),
        attempts_(forwarder.clock_) {
    query_.header.rd = recursive;
    query_.header.cd = question.checking_disabled;
    // Asks for the AD bit even without DO (RFC 6840 5.7).
    query_.header.ad = recursive;
    query_.edns = wire::Edns{.dnssec_ok = question.dnssec_ok};
    std::stable_partition(hopeful_.begin(), hopeful_.end(),
                          [&forwarder](const dht::Address& server) { return !forwarder.is_penalised(server); });
  }

  dht::Task<wire::Result<wire::Message>> run() {
    dht::Clock& clock = forwarder_.clock_;
    const dht::Instant deadline = clock.now() + time_limit;
    while (const std::optional<dht::Address> server = choose_server()) {
      asked_.push_back(*server);
      attempts_.spawn(attempt(*server));
      const dht::Duration delay = choose_unasked() ? failover_delay : retry_delay;
      const dht::Instant next = std::min(deadline, clock.now() + delay);
      while (!is_answered() && is_hopeful(*server) && clock.now() < next) {
        co_await attempts_.task_ended().wait_until(std::min(next, clock.now() + loop_check_interval));
        give_up_on_loops();
      }
      if (is_answered() || clock.now() >= deadline) {
        break;
      }
      if (query_.header.rd && is_hopeful(*server)) {
        forwarder_.loops_.suspect(*server, suffix_);
      }
    }
    forwarder_.counters_.failures += outcome_ ? 0 : 1;
    co_return std::move(outcome_);
  }

 private:
  bool is_answered() const { return outcome_ && is_conclusive(*outcome_); }
  bool is_hopeful(const dht::Address& server) const {
    return std::find(hopeful_.begin(), hopeful_.end(), server) != hopeful_.end();
  }

  std::optional<dht::Address> choose_unasked() const {
    const auto server = std::find_if(hopeful_.begin(), hopeful_.end(), [this](const dht::Address& candidate) {
      return std::find(asked_.begin(), asked_.end(), candidate) == asked_.end();
    });
    return server == hopeful_.end() ? std::nullopt : std::optional(*server);
  }

  std::optional<dht::Address> choose_server() {
    give_up_on_loops();
    if (hopeful_.empty()) {
      return std::nullopt;
    }
    return choose_unasked().value_or(hopeful_[asked_.size() % hopeful_.size()]);
  }

  void give_up_on_loops() {
    const auto loops = [this](const dht::Address& server) { return forwarder_.loops_.loops(server, suffix_); };
    if (std::erase_if(hopeful_, loops) > 0 && !outcome_) {
      outcome_ = wire::failure("forwarding loop: the upstream sends queries back to this cluster");
    }
  }

  dht::Task<> attempt(dht::Address server) {
    wire::Message query = query_;
    query.header.id = forwarder_.random_.next();
    ++forwarder_.counters_.queries_sent;
    wire::Result<wire::Message> response = co_await forwarder_.upstream_.exchange(server, std::move(query));
    if (response && is_conclusive(*response) &&
        (!response->header.qr || response->header.tc || response->questions != query_.questions)) {
      response = wire::failure("its response does not answer the question");
    }
    if (is_answered()) {
      co_return;
    }
    std::erase(hopeful_, server);
    if (!response) {
      dht::log::debug("the upstream {} failed: {}", dht::to_string(server), response.error());
      forwarder_.penalise(server);
      co_return;
    }
    ++forwarder_.counters_.responses;
    outcome_ = std::move(response);
    if (is_answered()) {
      note_winner(server);
    }
  }

  void note_winner(const dht::Address& winner) {
    forwarder_.penalised_until_.erase(winner);
    forwarder_.counters_.failovers += winner == asked_.front() ? 0 : 1;
    for (auto outrun = asked_.begin(); *outrun != winner; ++outrun) {
      forwarder_.penalise(*outrun);
    }
  }

  Forwarder& forwarder_;
  wire::Name suffix_;
  wire::Message query_;
  /// The servers that have neither responded nor failed.
  std::vector<dht::Address> hopeful_;
  std::vector<dht::Address> asked_;
  wire::Result<wire::Message> outcome_ = wire::failure("no upstream responds");
  dht::Scope attempts_;
};

Forwarder::Forwarder(dht::Clock& clock, dht::Random& random, Upstream& upstream, dht::ByteView cluster_secret)
    : clock_(clock), random_(random), upstream_(upstream), loops_(clock, random, upstream, cluster_secret) {}

dht::Task<wire::Result<wire::Message>> Forwarder::ask(ForwardRule rule, OutsideQuestion question) {
  Inquiry inquiry(*this, std::move(rule), question, true);
  co_return co_await inquiry.run();
}

dht::Task<wire::Result<wire::Message>> Forwarder::ask_authority(ForwardRule zone, OutsideQuestion question) {
  Inquiry inquiry(*this, std::move(zone), question, false);
  co_return co_await inquiry.run();
}

bool Forwarder::is_penalised(const dht::Address& server) const {
  const auto until = penalised_until_.find(server);
  return until != penalised_until_.end() && clock_.now() < until->second;
}

void Forwarder::penalise(const dht::Address& server) {
  if (penalised_until_.size() >= max_penalised_servers) {
    penalised_until_.clear();
  }
  penalised_until_[server] = clock_.now() + penalty;
}

}  // namespace trihop::resolver
