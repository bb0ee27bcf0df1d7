#include "resolver/admin/observe/cluster_news.h"

#include "resolver/node/node.h"

namespace trihop::resolver::observe {
namespace {

using dht::log::Level;

void add_member_news(const ClusterOutlook& before, const ClusterOutlook& after, std::vector<News>& news) {
  for (const auto& [id, member] : after.members) {
    const auto known = before.members.find(id);
    if (known == before.members.end()) {
      news.push_back({Level::info, fmt::format("{} has joined the cluster", to_string(member.address))});
    }
    const bool was_down = known != before.members.end() && known->second.is_down;
    if (member.is_down && !was_down) {
      news.push_back({Level::warning, fmt::format("{} is not answering", to_string(member.address))});
    } else if (was_down && !member.is_down) {
      news.push_back({Level::info, fmt::format("{} answers again", to_string(member.address))});
    }
  }
  for (const auto& [id, member] : before.members) {
    if (!after.members.contains(id)) {
      news.push_back({Level::info, fmt::format("{} is no longer a member", to_string(member.address))});
    }
  }
}

/// One line for all the zones that are in `zones` and not in `others`, since a loss may touch thousands.
void add_zone_news(const std::set<wire::Name>& zones, const std::set<wire::Name>& others, Level level,
                   std::string_view event, std::vector<News>& news) {
  const auto is_new = [&others](const wire::Name& apex) { return !others.contains(apex); };
  if (const auto count = std::count_if(zones.begin(), zones.end(), is_new); count > 0) {
    news.push_back({level, fmt::format("{}: {}{}", event, *std::find_if(zones.begin(), zones.end(), is_new),
                                       count > 1 ? fmt::format(" and {} more", count - 1) : "")});
  }
}

}  // namespace

ClusterOutlook ClusterOutlook::of(Node& node) {
  dht::Cluster& cluster = node.cluster();
  const auto is_down = [&health = cluster.messenger().health()](const dht::Peer& peer) {
    return health.silent_for(peer.id) >= member_down_after;
  };
  ClusterOutlook outlook;
  for (const dht::Peer& peer : cluster.consensus().roster.others()) {
    outlook.members[peer.id] = {peer.address, is_down(peer)};
  }
  const std::vector<dht::Peer> keepers = cluster.consensus().roster.keepers();
  const size_t keepers_up = keepers.size() - std::count_if(keepers.begin(), keepers.end(), is_down);
  outlook.reaches_most_keepers = keepers_up >= dht::majority_of(keepers.size());
  if (!cluster.storage().repair.groups_with_losses().empty()) {
    const std::vector<wire::Name> damaged = node.status().own_report().damaged;
    outlook.damaged.insert(damaged.begin(), damaged.end());
  }
  return outlook;
}

std::vector<News> news_between(const ClusterOutlook& before, const ClusterOutlook& after) {
  std::vector<News> news;
  add_member_news(before, after, news);
  if (before.reaches_most_keepers && !after.reaches_most_keepers) {
    news.push_back({Level::error, "most keepers are out of reach; this node goes on answering, and refuses writes"});
  } else if (after.reaches_most_keepers && !before.reaches_most_keepers) {
    news.push_back({Level::info, "most keepers are within reach again"});
  }
  add_zone_news(after.damaged, before.damaged, Level::error, "damaged, with a block of which no copy can be found",
                news);
  add_zone_news(before.damaged, after.damaged, Level::info, "no longer damaged", news);
  return news;
}

}  // namespace trihop::resolver::observe
