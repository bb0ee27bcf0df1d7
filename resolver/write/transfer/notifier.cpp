#include "resolver/write/transfer/notifier.h"

#include "dht/runtime/log.h"

namespace trihop::resolver {
namespace {

constexpr dht::Duration notify_timeout = std::chrono::seconds(2);

/// It doubles with each attempt.
constexpr dht::Duration first_notify_retry = std::chrono::seconds(1);

/// However fast a zone changes, its secondaries hear of it no more often.
constexpr dht::Duration least_notify_interval = std::chrono::milliseconds(100);

}  // namespace

/// Sent to all members after each attempt, so that any of them can carry on.
struct Notifier::Notified {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::transfers, 16);

  wire::Name apex;
  uint32_t serial = 0;
  Remotes targets;
  std::vector<dht::Address> unanswered;
  int32_t attempts = 0;

  static auto fields(auto& self) {
    return std::tie(self.apex, self.serial, self.targets, self.unanswered, self.attempts);
  }
};

Notifier::Notifier(const TransferParts& parts)
    : parts_(parts),
      chore_(parts.cluster.messenger(), parts.stewards,
             [this](wire::Name apex) { return notify_all(std::move(apex)); }),
      service_(parts.cluster.messenger()) {
  service_.on<Notified>([this](const dht::Peer&, const Notified& notified) { on_notified(notified); });
}

void Notifier::note_zone(const wire::Name& apex) {
  const ZoneEntry* zone = parts_.editing.catalog.find(apex);
  if (zone == nullptr || zone->access.notify.addresses.empty()) {
    zones_.erase(apex);
    chore_.put_off(apex);
    return;
  }
  News& news = zones_[apex];
  if (news.serial != zone->current().root.serial || news.targets != zone->access.notify) {
    news = {zone->current().root.serial, zone->access.notify, zone->access.notify.addresses};
    chore_.due_in(apex, dht::Duration::zero());
  }
}

dht::Task<> Notifier::notify_all(wire::Name apex) {
  const auto found = zones_.find(apex);
  if (found == zones_.end()) {
    co_return;
  }
  const News news = found->second;
  Notified notified{apex, news.serial, news.targets, {}, std::min(news.attempts + 1, max_attempts)};
  if (!news.unanswered.empty()) {
    // A secondary may turn to any node, which must then have the version.
    dht::Consensus& consensus = parts_.cluster.consensus();
    const dht::Future<dht::Done> visible = consensus.announcer.announce(consensus.ledger.position());
    co_await visible.get();
    dht::Scope calls(parts_.environment.clock);
    for (const dht::Address& target : news.unanswered) {
      calls.spawn(notify(apex, news, target, notified.unanswered));
    }
    co_await calls.join();
  }
  parts_.tell_others(notified);
  on_notified(notified);
  co_await parts_.environment.clock.sleep(least_notify_interval);
}

dht::Task<> Notifier::notify(wire::Name apex, News news, dht::Address target, std::vector<dht::Address>& unanswered) {
  const wire::Result<Contact> contact = parts_.contact(target, news.targets.key);
  if (!contact) {
    dht::log::warning("cannot send NOTIFY for {}: {}", apex, contact.error());
    co_return;
  }
  wire::Message request = wire::Message::query(apex, wire::RrType::soa);
  request.header.opcode = wire::Opcode::notify;
  request.header.aa = true;
  Inquiry inquiry(*contact, Transport::udp, std::move(request));
  const wire::Result<wire::Message> response = co_await inquiry.next(notify_timeout);
  if (!response && news.attempts + 1 < max_attempts) {
    unanswered.push_back(target);
  } else if (!response) {
    dht::log::warning("gave up on NOTIFY for {}: {} {}", apex, to_string(target), response.error());
  } else if (response->header.rcode != wire::Rcode::noerror) {
    dht::log::warning("{} answered {} to NOTIFY for {}; it must follow the zone, and allow every node or the key",
                      to_string(target), response->header.rcode, apex);
  }
}

void Notifier::on_notified(const Notified& notified) {
  const auto found = zones_.find(notified.apex);
  if (found == zones_.end()) {
    return;
  }
  News& news = found->second;
  chore_.put_off(notified.apex);
  dht::Duration pause{};
  if (news.serial == notified.serial && news.targets == notified.targets) {
    news.unanswered = notified.unanswered;
    news.attempts = std::clamp(notified.attempts, 1, max_attempts);
    pause = first_notify_retry * (1 << (news.attempts - 1));
  }
  if (!news.unanswered.empty()) {
    chore_.due_in(notified.apex, pause);
  }
}

}  // namespace trihop::resolver
