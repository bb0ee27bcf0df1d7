#include "dht/membership/enrolment.h"

#include "dht/consensus/follower.h"
#include "dht/membership/gathering.h"
#include "dht/membership/heartbeat.h"
#include "dht/membership/identity.h"
#include "dht/net/replies.h"
#include "dht/overlays/kinds.h"
#include "dht/runtime/log.h"
#include "dht/runtime/random.h"

namespace trihop::dht {
namespace {

constexpr Duration seed_timeout = 2s;

Result<> check_agreement(const StatedSettings& stated, const OverlaySettings& actual) {
  constexpr std::string_view cure = "the founding node sets this, so leave the flag out";
  if (stated.overlay.value_or(actual.name) != actual.name) {
    return failure("--overlay {} was given, but the cluster's overlay is {}; {}", *stated.overlay, actual.name, cure);
  }
  if (stated.replicas.value_or(actual.replicas) != actual.replicas) {
    return failure("--replicas {} was given, but the cluster keeps {}; {}", *stated.replicas, actual.replicas, cure);
  }
  for (const auto& [overlay, options] : stated.options) {
    for (const auto& [name, value] : options) {
      if (overlay != actual.name) {
        return failure("--{}-{} is for the {} overlay, and the cluster's is {}", overlay, name, overlay, actual.name);
      }
      const auto set = actual.options.find(name);
      if (set == actual.options.end() || set->second != value) {
        return failure("--{}-{} {} was given, but the cluster has {}; {}", overlay, name, value,
                       set == actual.options.end() ? "its default" : set->second, cure);
      }
    }
  }
  return {};
}

/// Defaults are written out, so that a later release with other defaults leaves this cluster as it is.
Result<OverlaySettings> founding_settings(const StatedSettings& stated) {
  OverlaySettings settings;
  settings.name = stated.overlay.value_or(settings.name);
  settings.replicas = stated.replicas.value_or(settings.replicas);
  if (const auto options = stated.options.find(settings.name); options != stated.options.end()) {
    settings.options = options->second;
  }
  for (const OverlayKind& kind : overlay_kinds()) {
    for (const OverlayOption& option : kind.options) {
      if (kind.name == settings.name) {
        settings.options.emplace(option.name, option.default_value);
      }
    }
  }
  return check_settings(settings).map([&settings] { return settings; });
}

Result<Snapshot> found_cluster(Random& random, const Peer& founder, double weight, const EnrolmentOptions& options) {
  return founding_settings(options.stated).map([&](const OverlaySettings& settings) {
    Snapshot snapshot{1,
                      {.cluster_id = random.next() | 1,
                       .overlay = settings,
                       .members = {{founder.id, {founder.address, weight}}},
                       .keepers = {founder.id},
                       .level = options.highest_level}};
    random.fill(snapshot.charter.secret);
    const bool is_chained = options.highest_level > first_level;
    snapshot.lineage.advance(is_chained ? Milestone{1, random.next() | 1, random.next() | 1} : Milestone{1}, true);
    return snapshot;
  });
}

struct SeedReply {
  Peer seed;
  Pulse pulse;
};

/// Asks all seeds at once, and gives the first that answers. `hopeless` is set if one refuses this node outright.
Task<Result<SeedReply>> ask_seeds(Messenger& messenger, const std::vector<Address>& seeds, bool& hopeless) {
  Replies<Pulse> replies(messenger);
  for (const Address& seed : seeds) {
    replies.ask({NodeId(), seed}, {}, seed_timeout);
  }
  std::string last_error;
  while (replies.outstanding() > 0) {
    const auto arrival = co_await replies.next();
    if (arrival.reply) {
      const SeedReply reply{arrival.peer, *arrival.reply};
      co_return reply;
    }
    if (const std::optional<Unreachable> refusal = messenger.refusal_by(arrival.peer.address)) {
      hopeless = true;
      const bool is_secret = refusal == Unreachable::wrong_secret;
      last_error = arrival.reply.error() + (is_secret ? "; copy its --secret-file to this node"
                                                      : "; run the same trihop release on every node");
    } else if (!hopeless) {
      last_error = arrival.reply.error();
    }
  }
  co_return tl::unexpected(last_error);
}

/// Nothing if this node is to found the cluster.
Task<Result<std::optional<Snapshot>>> join_cluster(Messenger& messenger, Random& random, EnrolmentOptions options) {
  constexpr std::string_view cure =
      "check that --join names a running member's --cluster address, that no firewall blocks that TCP port, and that "
      "the first node of a cluster is started without --join, or all with --expect";
  const Instant deadline = messenger.clock().now() + options.join_timeout;
  std::optional<Gathering> gathering;
  if (options.expected) {
    gathering.emplace(messenger, *options.expected, options.seeds);
  }
  std::size_t met = 0;
  for (int attempt = 0;; ++attempt) {
    bool hopeless = false;
    const Result<SeedReply> reply = co_await ask_seeds(messenger, options.seeds, hopeless);
    std::string error = reply ? "" : reply.error();
    if (reply) {
      Result<Snapshot> snapshot = co_await fetch_snapshot(messenger, reply->seed);
      if (snapshot) {
        co_return std::optional(std::move(*snapshot));
      }
      error = snapshot.error();
    } else if (hopeless) {
      co_return failure("cannot join: {}", error);
    }
    if (gathering && !reply) {
      if (co_await gathering->should_found()) {
        co_return std::optional<Snapshot>();
      }
      if (std::exchange(met, gathering->met()) != gathering->met()) {
        log::info("no cluster answers at --join; {} of the {} nodes that --expect asks for have met", met,
                  *options.expected);
      }
    } else if (messenger.clock().now() >= deadline && !gathering) {
      co_return failure("cannot join: {}; {}", error, cure);
    } else if (attempt == 0) {
      log::warning("cannot join yet: {}; trying for {:.0f} s; {}", error, to_seconds(options.join_timeout), cure);
    }
    co_await messenger.clock().sleep(random.around(250ms));
  }
}

/// A node that has only ever been alone cannot join others: it would lose its own catalog, and its zones with it.
Task<Result<>> check_seeds_are_ours(Messenger& messenger, const EnrolmentOptions& options, const Charter& charter) {
  bool hopeless = false;
  const Result<SeedReply> reply = co_await ask_seeds(messenger, options.seeds, hopeless);
  if (reply && reply->pulse.cluster_id != charter.cluster_id) {
    co_return failure(
        "cannot join {}: this data folder holds a cluster of its own; export any zones that you need from it, then "
        "join "
        "with an empty --data folder",
        to_string(reply->seed.address));
  }
  if (!reply && hopeless) {
    co_return failure("cannot join: {}", reply.error());
  }
  co_return {};
}

Charter latest_charter(const Journal::Contents& catalog) {
  Charter charter = catalog.snapshot.charter;
  for (const SharedBytes& encoded : catalog.decisions) {
    if (const std::optional<Decision> decision = decode<Decision>(*encoded); decision) {
      charter.apply(decision->change);
    }
  }
  return charter;
}

/// A copy of a running node's folder has its latest run, so only the original can give it away.
Task<bool> original_is_running(const Environment& environment, const Peer& self, const Charter& charter) {
  const auto recorded = charter.members.find(self.id);
  if (recorded == charter.members.end() || !recorded->second.address || recorded->second.address == self.address) {
    co_return false;
  }
  Messenger messenger(environment.clock, environment.network, {NodeId{environment.random.next() | 1}, self.address},
                      environment.random.next());
  const std::vector<Address> former(1, recorded->second.address);
  bool hopeless = false;
  const Result<SeedReply> reply = co_await ask_seeds(messenger, former, hopeless);
  const bool is_running = reply && reply->pulse.node == self.id;
  if (is_running) {
    log::warning("this data folder is a copy of that of the node at {}", to_string(former.front()));
  }
  co_return is_running;
}

Task<Result<>> sync_values(Disk& disk, DiskBatch batch, DiskContents& contents) {
  for (const auto& [name, value] : batch.values) {
    if (value) {
      contents.values[name] = *value;
    } else {
      contents.values.erase(name);
    }
  }
  const Future<Result<>> synced = disk.write(std::move(batch));
  const Result<> written = co_await synced.get();
  co_return written.map_error([](const std::string& error) { return "cannot set up the data folder: " + error; });
}

Task<Result<Enrolment>> resume(const Environment& environment, const EnrolmentOptions& options,
                               DiskContents& contents) {
  Result<Journal::Contents> catalog = Journal::load(contents);
  if (!catalog) {
    co_return tl::unexpected(catalog.error());
  }
  NodeId id = stored_identity(contents);
  if (!id) {
    co_return failure("the stored node id is damaged; join the cluster again with an empty data folder");
  }
  const Charter charter = latest_charter(*catalog);
  Result<> fits =
      check_settings(charter.overlay).and_then([&] { return check_agreement(options.stated, charter.overlay); });
  const bool is_alone = charter.members.size() == 1 && charter.members.contains(id);
  if (fits && !is_alone && !options.address) {
    fits = failure("this data folder belongs to a cluster; start it with its --cluster address and --secret-file");
  }
  if (fits && is_alone && !options.seeds.empty()) {
    Messenger messenger(environment.clock, environment.network, {id, options.address}, environment.random.next());
    fits = co_await check_seeds_are_ours(messenger, options, charter);
  }
  bool is_a_copy = has_renounced_identity(contents);
  if (fits && !is_a_copy && options.address) {
    const Peer self{id, options.address};
    is_a_copy = co_await original_is_running(environment, self, charter);
  }
  if (fits && is_a_copy) {
    id = NodeId{environment.random.next() | 1};
    log::warning("this node joins anew, as {}, and keeps its blocks", to_string(id));
    DiskBatch batch;
    set_identity(batch, id);
    fits = co_await sync_values(environment.disk, std::move(batch), contents);
  }
  if (!fits) {
    co_return tl::unexpected(fits.error());
  }
  Enrolment enrolment{id, std::move(*catalog)};
  co_return enrolment;
}

}  // namespace

Task<Result<Enrolment>> enrol(Environment environment, EnrolmentOptions options, double weight,
                              DiskContents& contents) {
  std::erase(options.seeds, options.address);
  if (Journal::exists_in(contents)) {
    co_return co_await resume(environment, options, contents);
  }

  const Peer self{NodeId{environment.random.next() | 1}, options.address};
  Result<Snapshot> snapshot = found_cluster(environment.random, self, weight, options);
  if (!options.seeds.empty() || options.expected) {
    Messenger messenger(environment.clock, environment.network, self, environment.random.next());
    Result<std::optional<Snapshot>> joined = co_await join_cluster(messenger, environment.random, options);
    if (!joined) {
      snapshot = tl::unexpected(joined.error());
    } else if (*joined) {
      snapshot = std::move(**joined);
    }
  }
  if (!snapshot) {
    co_return tl::unexpected(snapshot.error());
  }
  const OverlaySettings& settings = snapshot->charter.overlay;
  Result<> fits = check_settings(settings).and_then([&] { return check_agreement(options.stated, settings); });
  if (fits && snapshot->charter.members.size() >= max_members) {
    fits = failure("the cluster has its limit of {} members; `trihop remove` forgets dead ones", max_members);
  }
  if (!fits) {
    co_return tl::unexpected(fits.error());
  }

  DiskBatch batch{.values = Journal::values_for(*snapshot)};
  set_identity(batch, self.id);
  if (const Result<> synced = co_await sync_values(environment.disk, std::move(batch), contents); !synced) {
    co_return tl::unexpected(synced.error());
  }
  Enrolment enrolment{self.id, {std::move(*snapshot)}};
  co_return enrolment;
}

}  // namespace trihop::dht
