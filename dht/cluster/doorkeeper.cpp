#include "dht/cluster/doorkeeper.h"

#include "dht/store/messages.h"

namespace trihop::dht {
namespace {

bool bears_on_voting(MessageType type) {
  const auto family = static_cast<Family>(static_cast<unsigned>(type) >> 8);
  return family == Family::consensus || family == Family::membership;
}

/// A block is the same in every history, and the side that gives way reads some to save its writes.
bool crosses_histories(MessageType type) {
  return type == AskOutline::type || type == AskSnapshot::type || type == FetchBlock<Lane::urgent>::type ||
         type == FetchBlock<Lane::bulk>::type;
}

}  // namespace

struct Doorkeeper::Credentials {
  std::uint64_t epoch = 0;
  std::optional<Milestone> last;
  std::optional<RunReport> runs;

  static auto numbered(auto& self) {
    return std::tuple(essential<1>(self.epoch), essential<2>(self.last), essential<3>(self.runs));
  }
};

Doorkeeper::Doorkeeper(Messenger& messenger, Consensus& consensus, Forks& forks, BrokenRule broken_rule)
    : messenger_(messenger), consensus_(consensus), forks_(forks), broken_rule_(broken_rule) {
  messenger_.set_gate(this);
}

Doorkeeper::~Doorkeeper() {
  messenger_.set_gate(nullptr);
}

Bytes Doorkeeper::credentials_for(NodeId to, MessageType type) const {
  const Lineage& lineage = consensus_.ledger.lineage();
  if (consensus_.ledger.level() > first_level && bears_on_voting(type)) {
    const auto runs = crosses_histories(type) ? std::nullopt : std::optional(consensus_.runs.report_for(to));
    return encode(Credentials{lineage.epoch(), lineage.last, runs});
  }
  return lineage.epoch() == 0 ? Bytes() : encode(Credentials{lineage.epoch()});
}

Gate::Entry Doorkeeper::check(const Caller& caller) {
  const std::optional<Credentials> credentials =
      caller.credentials.empty() ? Credentials() : decode<Credentials>(caller.credentials);
  if (is_closed_ || !credentials) {
    return Entry::refused;
  }
  if (caller.peer.id == messenger_.self().id) {
    calling_twin_ = caller.peer.address;
    return Entry::twin;
  }
  // A node that is about to join has no history yet.
  if (caller.credentials.empty() && !caller.knows_this_node) {
    return Entry::admitted;
  }
  if (!shares_history(caller.peer.id, *credentials)) {
    forks_.note_stranger(caller.peer);
    return crosses_histories(caller.type) ? Entry::visiting : Entry::other_history;
  }
  if (!credentials->runs || broken_rule_ == BrokenRule::check_runs) {
    return Entry::admitted;
  }
  const bool is_member = consensus_.ledger.charter().members.contains(caller.peer.id);
  const Runs::Finding finding = consensus_.runs.hear(caller.peer.id, is_member, *credentials->runs);
  // A copy that has made a history of its own keeps its vote there, or neither history might have a majority. So the
  // word of a peer that is ahead counts only once that peer has seen where this node stands.
  const bool is_one_history =
      caller.is_answer || (credentials->last && credentials->last->position <= consensus_.ledger.position());
  if (finding == Runs::Finding::this_is_a_copy && is_one_history) {
    on_copy_found(caller.peer);
  }
  return finding == Runs::Finding::in_order ? Entry::admitted : Entry::refused;
}

/// The clones of a lone node have no member to tell on them. The one that calls gives up the id, unless both call.
void Doorkeeper::note_twin(const Peer& twin) {
  if (!is_closed_ && (twin.address != calling_twin_ || twin.address < messenger_.self().address)) {
    on_copy_found(twin);
  }
}

/// Of a peer that is ahead, only that peer can tell.
bool Doorkeeper::shares_history(NodeId peer, const Credentials& credentials) const {
  const Lineage& lineage = consensus_.ledger.lineage();
  if (credentials.epoch != lineage.epoch()) {
    return false;
  }
  if (credentials.last && credentials.last->position <= lineage.last.position) {
    return lineage.includes(*credentials.last);
  }
  return !forks_.is_rival(peer);
}

}  // namespace trihop::dht
