#include "resolver/admin/observe/activity_service.h"

namespace trihop::resolver::observe {
namespace {

/// A member that is known to be down must not slow every survey.
constexpr dht::Duration least_patience_with_suspect = std::chrono::milliseconds(50);

}  // namespace

struct ActivityService::AskActivity {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::reports, 2);
  using Reply = Activity;
};

ActivityService::ActivityService(dht::Messenger& messenger, const dht::Roster& roster, const ActivityRecorder& recorder)
    : messenger_(messenger),
      roster_(roster),
      recorder_(recorder),
      surveys_(messenger.clock(), [this] { return gather(); }),
      service_(messenger) {
  service_.answer<AskActivity>([this](const dht::Peer&, const AskActivity&) { return recorder_.activity(); });
}

dht::Task<ClusterActivity> ActivityService::gather() {
  ClusterActivity cluster{recorder_.activity()};
  const std::vector<dht::Peer> others = roster_.others();
  std::erase_if(last_heard_, [&others](const auto& heard) { return !dht::contains(others, heard.first); });
  cluster.members.resize(others.size());
  std::vector<Activity> parts(others.size());
  dht::Scope calls(messenger_.clock());
  for (size_t place = 0; place < others.size(); ++place) {
    cluster.members[place].peer = others[place];
    calls.spawn(ask(cluster.members[place], parts[place]));
  }
  co_await calls.join();
  cluster.members.push_back({roster_.self(), true, cluster.own.now});
  parts.push_back(cluster.own);
  cluster.sum = sum_of(parts);
  std::sort(cluster.members.begin(), cluster.members.end(),
            [](const MemberActivity& a, const MemberActivity& b) { return a.peer.address < b.peer.address; });
  co_return cluster;
}

dht::Task<> ActivityService::ask(MemberActivity& member, Activity& part) {
  const dht::NodeId id = member.peer.id;
  const dht::PeerHealth& health = messenger_.health();
  const dht::Duration timeout =
      health.is_suspect(id) ? std::min(patience, least_patience_with_suspect + health.patience(id)) : patience;
  const AskActivity request;
  dht::Result<Activity> reply = co_await messenger_.call(member.peer, request, timeout);
  const dht::Instant now = messenger_.clock().now();
  if (reply) {
    member.now = reply->now;
    part = std::move(*reply);
    last_heard_[id] = {now, part};
  } else if (const auto heard = last_heard_.find(id); heard != last_heard_.end()) {
    part = heard->second.activity.aged_by(now - heard->second.time);
  }
}

}  // namespace trihop::resolver::observe
