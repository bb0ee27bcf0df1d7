#include "dht/consensus/roster.h"

namespace trihop::dht {

Peer Roster::peer(NodeId member) const {
  if (member == self_.id) {
    return self_;
  }
  const auto recorded = ledger_.charter().members.find(member);
  if (recorded == ledger_.charter().members.end()) {
    return {member, {}};
  }
  const auto move = moves_.find(member);
  const bool has_moved = move != moves_.end() && move->second.recorded == recorded->second.address;
  return {member, has_moved ? move->second.seen : recorded->second.address};
}

std::vector<Peer> Roster::keepers() const {
  std::vector<Peer> peers;
  for (const NodeId keeper : ledger_.charter().keepers) {
    peers.push_back(peer(keeper));
  }
  return peers;
}

std::vector<Peer> Roster::others() const {
  std::vector<Peer> peers;
  for (const auto& [id, member] : ledger_.charter().members) {
    if (id != self_.id) {
      peers.push_back(peer(id));
    }
  }
  return peers;
}

std::vector<Peer> Roster::storers() const {
  std::vector<Peer> peers;
  for (const auto& [id, member] : ledger_.charter().members) {
    if (!member.leaving) {
      peers.push_back(peer(id));
    }
  }
  return peers;
}

Result<NodeId> Roster::find(std::string_view name) const {
  constexpr std::size_t shortest_id = 4;
  const Result<Address> address = Address::parse(name);
  std::vector<NodeId> matches;
  std::string ids;
  for (const auto& [id, member] : ledger_.charter().members) {
    if (address ? member.address == *address : name.size() >= shortest_id && to_string(id).starts_with(name)) {
      matches.push_back(id);
      ids += " " + to_string(id);
    }
  }
  if (matches.empty()) {
    return failure("no member has the id or address '{}'; `trihop status` lists them", name);
  }
  if (matches.size() > 1) {
    return failure("'{}' fits several members; name one by its id:{}", name, ids);
  }
  return matches.front();
}

void Roster::note_seen_at(const Peer& peer) {
  const auto recorded = ledger_.charter().members.find(peer.id);
  if (recorded == ledger_.charter().members.end() || recorded->second.address == peer.address) {
    moves_.erase(peer.id);
  } else {
    moves_[peer.id] = {recorded->second.address, peer.address};
  }
}

std::map<NodeId, Member> Roster::moved() const {
  std::map<NodeId, Member> corrected;
  for (const auto& [id, move] : moves_) {
    const auto recorded = ledger_.charter().members.find(id);
    if (recorded != ledger_.charter().members.end() && recorded->second.address == move.recorded) {
      (corrected[id] = recorded->second).address = move.seen;
    }
  }
  return corrected;
}

}  // namespace trihop::dht
