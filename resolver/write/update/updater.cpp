#include "resolver/write/update/updater.h"

#include "dht/runtime/log.h"
#include "resolver/write/update/screening.h"

namespace trihop::resolver {
namespace {

/// Longer than a write takes that has to pass over a silent node or two.
constexpr dht::Duration forwarded_update_timeout = std::chrono::seconds(8);

/// For an update that is safe to apply here as well, which is better than a long wait for a node that may have hung.
constexpr dht::Duration repeatable_update_timeout = std::chrono::seconds(1);

}  // namespace

struct Updater::ForwardedUpdate {
  static constexpr dht::MessageType type = dht::message_type(dht::Family::updates, 2);
  using Reply = UpdateOutcome;

  struct Later {
    dht::Level sender_level = 0;
    std::optional<Signature> signature;

    static auto numbered(auto& self) {
      return std::tuple(dht::ignorable<1>(self.sender_level), dht::essential<2>(self.signature));
    }
  };

  Update update;

  /// Blank at level 1.
  dht::Trailer<Later> later;

  static auto fields(auto& self) { return std::tie(self.update, self.later); }
};

Updater::Updater(dht::Cluster& cluster, Stewards& stewards, const EditingParts& parts)
    : messenger_(cluster.messenger()),
      ledger_(parts.ledger),
      catalog_(parts.catalog),
      stewards_(stewards),
      lead_(cluster),
      batcher_(parts, cluster.consensus()),
      service_(messenger_) {
  service_.serve<ForwardedUpdate>(this, &Updater::on_forwarded);
}

dht::Task<UpdateOutcome> Updater::apply(Update update) {
  // A copy gets the first one's answer even if the zone's rules have changed since.
  if (std::optional<UpdateOutcome> refusal = screen_update(update, catalog_.find(update.apex));
      refusal && !recall_update(update, catalog_)) {
    co_return std::move(*refusal);
  }
  if (update.expected_version) {
    co_return co_await batcher_.apply(std::move(update));
  }
  const dht::Peer chosen = co_await choose_node(update);
  if (chosen.id == messenger_.self().id) {
    co_return co_await batcher_.apply(std::move(update));
  }
  ForwardedUpdate forwarded{std::move(update)};
  if (ledger_.level() > dht::first_level) {
    forwarded.later->sender_level = ledger_.level();
    forwarded.later->signature = forwarded.update.signature;
  }
  // Its receipt keeps it from taking effect twice.
  const bool is_repeatable = forwarded.later->signature.has_value();
  const dht::Duration timeout = is_repeatable ? repeatable_update_timeout + 3 * messenger_.health().patience(chosen.id)
                                              : forwarded_update_timeout;
  dht::Result<UpdateOutcome> there = co_await messenger_.call(chosen, forwarded, timeout);
  if (!there) {
    there = UpdateOutcome{wire::Rcode::servfail, fmt::format("{}; {}", there.error(), dht::outcome_unknown), true};
  }
  if (there->rcode != wire::Rcode::servfail || (there->is_in_doubt && !is_repeatable)) {
    co_return std::move(*there);
  }
  UpdateOutcome here = co_await batcher_.apply(std::move(forwarded.update));
  // Only an outcome that has left a receipt rules out the other attempt.
  const bool leaves_receipt = here.rcode != wire::Rcode::servfail && here.rcode != wire::Rcode::refused &&
                              here.rcode != wire::Rcode::notauth && here.rcode != rcode_badtime;
  co_return std::move(there->is_in_doubt && !leaves_receipt ? *there : here);
}

/// An update that cannot be repeated goes only to a node that has just shown that it is up, so it is in doubt only if
/// that fails in the midst of it.
dht::Task<dht::Peer> Updater::choose_node(const Update& update) {
  if (ledger_.level() == dht::first_level) {
    co_return co_await stewards_.find(update.apex);
  }
  std::vector<dht::Peer> lead(1, lead_.choose());
  if (update.signature || lead.front().id == messenger_.self().id) {
    co_return lead.front();
  }
  co_return co_await stewards_.first_fit(std::move(lead));
}

dht::Task<wire::Message> Updater::handle(const DnsRequest& request, const wire::Message& message) {
  const UpdateOutcome outcome = co_await apply_message(request, message);
  wire::Message response = message.response(outcome.rcode);
  if (!outcome.succeeded()) {
    if (response.edns) {
      const bool is_refused = outcome.rcode == wire::Rcode::refused;
      response.edns->add_error(is_refused ? wire::EdeCode::prohibited : wire::EdeCode::other, outcome.reason);
    }
    const bool is_too_old = outcome.rcode == rcode_badtime;
    // Anyone can send an unsigned update, and unmet prerequisites are routine.
    const bool is_notable =
        outcome.rcode == wire::Rcode::refused || outcome.rcode == wire::Rcode::servfail || is_too_old;
    dht::log::at(request.key_name && is_notable ? dht::log::Level::info : dht::log::Level::debug,
                 "an update from {} got {}: {}", request.client.address.host(),
                 is_too_old ? "BADTIME" : to_text(outcome.rcode), outcome.reason);
  }
  co_return response;
}

dht::Task<UpdateOutcome> Updater::apply_message(const DnsRequest& request, const wire::Message& message) {
  if (message.questions.size() != 1 || message.questions[0].type != wire::RrType::soa) {
    co_return UpdateOutcome{wire::Rcode::formerr, "an update names one zone, with type SOA"};
  }
  const wire::Question& zone = message.questions[0];
  if (zone.rr_class != wire::RrClass::in || catalog_.find(zone.name) == nullptr) {
    co_return failed_update(wire::Rcode::notauth, "there is no zone {}", zone.name);
  }
  if (!request.key_name) {
    co_return UpdateOutcome{wire::Rcode::refused, "an update must be signed with a TSIG key"};
  }
  Update update{zone.name, message.answers, message.authority, request.key_name};
  update.signature = request.signature;
  co_return co_await apply(std::move(update));
}

dht::Task<dht::Result<UpdateOutcome>> Updater::on_forwarded(dht::Peer /*from*/, ForwardedUpdate forwarded) {
  forwarded.update.signature = forwarded.later->signature;
  // A sender that has yet to learn of level 2 keeps the signature to itself, so this might be a copy. On SERVFAIL it
  // applies the update there.
  const bool lacks_signature = forwarded.update.key && forwarded.later.is_blank();
  const dht::Level last_level = lacks_signature ? dht::first_level : dht::latest_level;
  co_return co_await batcher_.apply(std::move(forwarded.update), last_level);
}

}  // namespace trihop::resolver
