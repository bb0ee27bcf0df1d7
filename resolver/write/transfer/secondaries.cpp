#include "resolver/write/transfer/secondaries.h"

#include "dht/runtime/log.h"
#include "resolver/write/transfer/intake.h"
#include "resolver/write/transfer/soa_record.h"
#include "wire/soa.h"

namespace trihop::resolver {
namespace {

/// So that a primary's zero cannot make a node spin.
constexpr std::chrono::seconds least_check_interval{1};

/// So that a primary's slip cannot stop the checks for years.
constexpr std::chrono::seconds most_check_interval = std::chrono::weeks(1);

/// Bounds the work that a stream of NOTIFY messages can cause.
constexpr dht::Duration rest_after_check = std::chrono::milliseconds(100);

/// While the zone's own SOA record cannot be read.
constexpr RefreshTimes fallback_times{std::chrono::minutes(1), std::chrono::seconds(10), std::chrono::weeks(4)};

RefreshTimes times_in(const wire::Record& record) {
  const wire::Soa soa = *wire::Soa::parse(record.rdata);
  const std::chrono::seconds refresh =
      std::clamp(std::chrono::seconds(soa.refresh), least_check_interval, most_check_interval);
  const std::chrono::seconds retry =
      std::clamp(std::chrono::seconds(soa.retry), least_check_interval, most_check_interval);
  // As in BIND, a zone does not expire before it has been tried twice.
  return {refresh, retry, std::max(std::chrono::seconds(soa.expire), refresh + retry)};
}

}  // namespace

/// Sent to all members after each check.
struct Secondaries::Checked {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::transfers, 17);

  wire::Name apex;

  /// The number of the version that a primary confirmed, if one did.
  std::optional<uint64_t> confirmed;
  RefreshTimes times;

  static auto fields(auto& self) { return std::tie(self.apex, self.confirmed, self.times); }
};

Secondaries::Secondaries(const TransferParts& parts, std::function<void(const wire::Name&)> on_expiry)
    : parts_(parts),
      clock_(parts.environment.clock),
      catalog_(parts.editing.catalog),
      on_expiry_(std::move(on_expiry)),
      chore_(parts.cluster.messenger(), parts.stewards, [this](wire::Name apex) { return check(std::move(apex)); }),
      service_(parts.cluster.messenger()) {
  service_.on<Checked>([this](const dht::Peer&, const Checked& checked) { on_checked(checked); });
}

void Secondaries::note_zone(const wire::Name& apex) {
  const ZoneEntry* zone = catalog_.find(apex);
  if (zone == nullptr || !zone->access.is_secondary()) {
    zones_.erase(apex);
    chore_.put_off(apex);
    return;
  }
  Followed& followed = zones_[apex];
  const bool has_new_primaries = std::exchange(followed.primaries, zone->access.primaries) != zone->access.primaries;
  const bool has_new_version = std::exchange(followed.version, zone->current().number) != zone->current().number;
  const bool has_new_lapse = std::exchange(followed.lapse, zone->lapse) != zone->lapse;
  if (has_new_primaries) {
    chore_.due_in(apex, dht::Duration::zero());
  }
  if (has_new_primaries || has_new_version || has_new_lapse) {
    const dht::Instant confirmed_at = clock_.now() - zone->lapse.time;
    const bool starts_afresh = has_new_primaries || has_new_version || zone->lapse == Lapse();
    followed.confirmed_at = starts_afresh ? confirmed_at : std::min(confirmed_at, followed.confirmed_at);
    followed.counted_until = clock_.now();
    time_expiry(apex, followed);
  }
}

bool Secondaries::has_expired(const wire::Name& apex) const {
  const auto found = zones_.find(apex);
  return found != zones_.end() && (found->second.has_run_out || found->second.lapse.has_expired);
}

std::vector<wire::Name> Secondaries::neglected() const {
  std::vector<wire::Name> apexes;
  for (const auto& [apex, followed] : zones_) {
    const bool is_failing = followed.lapse != Lapse();
    const bool is_half_gone = followed.expire && clock_.now() - followed.confirmed_at >= *followed.expire / 2;
    if ((is_failing && is_half_gone) || has_expired(apex)) {
      apexes.push_back(apex);
    }
  }
  return apexes;
}

dht::Task<wire::Result<ImportResult>> Secondaries::follow(wire::Name apex, Remotes primaries, ImportOptions options) {
  options.cause = zones_.contains(apex) ? WriteCause::transfer : WriteCause::import;
  wire::Result<ImportResult> taken = wire::failure("a secondary zone needs a primary");
  for (size_t i = 0; i < primaries.addresses.size() && !taken; ++i) {
    const wire::Result<Contact> primary = parts_.contact(primaries.addresses[i], primaries.key);
    if (!primary) {
      co_return tl::unexpected(primary.error());
    }
    taken = co_await take_whole_zone(parts_, *primary, apex, options);
  }
  if (!taken) {
    co_return taken;
  }
  dht::Proposer::Draft draft = [this, &apex, &primaries, &taken]() -> dht::Result<dht::Change> {
    const ZoneEntry* zone = catalog_.find(apex);
    if (zone == nullptr || zone->current().number != taken->zones[0].version) {
      return dht::failure("another write to {} got in between; try again", apex);
    }
    ZoneAccess access = zone->access;
    access.primaries = primaries;
    return to_change({SetAccess{apex, access}, NoteLapse{apex}});
  };
  if (const dht::Result<> set = co_await parts_.cluster.consensus().proposer.commit(std::move(draft)); !set) {
    co_return dht::failure("{} was transferred, but does not follow its primary yet: {}", apex, set.error());
  }
  chore_.hurry(apex);
  co_return taken;
}

dht::Task<wire::Message> Secondaries::handle(const DnsRequest& request, const wire::Message& message) {
  if (message.questions.size() != 1 || message.questions[0].type != wire::RrType::soa) {
    co_return message.response(wire::Rcode::formerr);
  }
  const wire::Name& apex = message.questions[0].name;
  if (!zones_.contains(apex) || message.questions[0].rr_class != wire::RrClass::in) {
    co_return message.response(wire::Rcode::notauth);
  }
  if (!catalog_.find(apex)->access.allows_notify(request.key_name, request.client.address)) {
    dht::log::debug("refused NOTIFY for {} from {}, which is not its primary", apex, request.client.address.host());
    co_return message.response(wire::Rcode::refused);
  }
  chore_.hurry(apex);
  wire::Message response = message.response();
  response.header.aa = true;
  co_return response;
}

dht::Task<> Secondaries::check(wire::Name apex) {
  if (!zones_.contains(apex)) {
    co_return;
  }
  // All are asked, since the one that sent NOTIFY may be ahead of the first.
  const Remotes primaries = zones_.at(apex).primaries;
  bool is_confirmed = false;
  for (const dht::Address& server : primaries.addresses) {
    const wire::Result<> confirmed = co_await check_primary(apex, server, primaries.key);
    is_confirmed |= confirmed.has_value();
    if (!confirmed) {
      dht::log::warning("cannot refresh {}: {}", apex, confirmed.error());
    }
  }
  if (!zones_.contains(apex)) {
    co_return;
  }
  const KeptVersion version = catalog_.find(apex)->current();
  const wire::Result<wire::Record> soa = co_await read_soa(clock_, parts_.editing.cache, apex, version.root);
  const Checked checked{apex, is_confirmed ? std::optional(version.number) : std::nullopt,
                        soa ? times_in(*soa) : fallback_times};
  co_await record_lapse(apex, is_confirmed, checked.times.expire);
  parts_.tell_others(checked);
  on_checked(checked);
  co_await clock_.sleep(rest_after_check);
}

dht::Task<wire::Result<>> Secondaries::check_primary(wire::Name apex, dht::Address server,
                                                     std::optional<wire::Name> key) {
  const wire::Result<Contact> primary = parts_.contact(server, key);
  if (!primary) {
    co_return tl::unexpected(primary.error());
  }
  const wire::Result<uint32_t> serial = co_await fetch_serial(*primary, apex);
  if (!serial) {
    co_return tl::unexpected(serial.error());
  }
  const ZoneEntry* zone = catalog_.find(apex);
  if (zone == nullptr || *serial == zone->current().root.serial) {
    co_return {};
  }
  if (!wire::serial_is_newer(*serial, zone->current().root.serial)) {
    co_return wire::failure("{} has serial {}, which is older than {}; `trihop zone secondary` takes it all the same",
                            to_string(server), *serial, zone->current().root.serial);
  }
  co_return co_await take_changes(parts_, *primary, apex, *serial);
}

/// Writes nothing while all is well, or once the zone has expired.
dht::Task<> Secondaries::record_lapse(wire::Name apex, bool is_confirmed, dht::Duration expire) {
  dht::Proposer::Draft draft = [this, &apex, is_confirmed, expire]() -> dht::Result<dht::Change> {
    const auto found = zones_.find(apex);
    if (found == zones_.end() || (is_confirmed ? found->second.lapse == Lapse() : found->second.lapse.has_expired)) {
      return dht::failure("there is nothing to note");
    }
    const dht::Duration time = found->second.lapse.time + (clock_.now() - found->second.counted_until);
    return dht::as_upkeep(to_change({NoteLapse{apex, is_confirmed ? Lapse() : Lapse{time, time >= expire}}}));
  };
  if (draft()) {
    static_cast<void>(co_await parts_.cluster.consensus().proposer.commit(std::move(draft)));
  }
}

void Secondaries::on_checked(const Checked& checked) {
  const auto found = zones_.find(checked.apex);
  if (found == zones_.end()) {
    return;
  }
  Followed& followed = found->second;
  followed.expire = checked.times.expire;
  if (checked.confirmed == followed.version) {
    followed.confirmed_at = followed.counted_until = clock_.now();
  }
  dht::Duration pause = checked.confirmed ? checked.times.refresh : checked.times.retry;
  // The check that falls on the expiry puts it in the catalog.
  if (const dht::Duration left = followed.confirmed_at + checked.times.expire - clock_.now(); left.count() > 0) {
    pause = std::min(pause, left);
  }
  chore_.put_off(checked.apex);
  chore_.due_in(checked.apex, pause);
  const bool had_run_out = followed.has_run_out;
  time_expiry(checked.apex, followed);
  if (followed.has_run_out != had_run_out) {
    on_expiry_(checked.apex);
  }
}

void Secondaries::time_expiry(const wire::Name& apex, Followed& followed) {
  if (!followed.expire) {
    return;
  }
  const dht::Duration left = followed.confirmed_at + *followed.expire - clock_.now();
  followed.has_run_out = left.count() <= 0;
  followed.expiry.cancel();
  if (!followed.has_run_out) {
    followed.expiry = clock_.after(left, [this, apex, &followed] {
      dht::log::error("{} has expired, and gets SERVFAIL until a primary answers; `trihop zone promote` keeps it",
                      apex);
      followed.has_run_out = true;
      on_expiry_(apex);
    });
  }
}

}  // namespace trihop::resolver
