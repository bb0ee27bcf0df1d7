#pragma once

#include "resolver/query/cache/shared_answers.h"
#include "resolver/query/pipeline/responder.h"
#include "resolver/query/recursion/forward/forwarder.h"

namespace trihop::resolver {

/// Finds the servers for a question that the hosted zones do not settle, and asks them.
///
/// A name below a hosted zone's delegation goes to the upstream of a rule for that part of the zone, if there is one.
/// Otherwise it goes to the delegation's own servers, since no upstream need know of a private zone, and to the usual
/// upstream only if they do not answer.
class OutsideOrigin final : public AnswerOrigin {
 public:
  /// Delegations that are followed below the hosted one, and the servers that are used of each.
  static constexpr size_t max_referrals = 8;
  static constexpr size_t max_servers = 6;

  /// How long a delegation's servers have, if there is an upstream to turn to.
  static constexpr dht::Duration delegation_patience = std::chrono::seconds(1);

  OutsideOrigin(dht::Clock& clock, const ForwardRules& rules, Forwarder& forwarder, Responder& responder,
                const ZoneDirectory& zones)
      : clock_(clock), rules_(rules), forwarder_(forwarder), responder_(responder), zones_(zones) {}

  bool covers(const OutsideQuestion& question) const override;
  dht::Task<wire::Result<wire::Message>> fetch(OutsideQuestion question) override;

 private:
  dht::Task<wire::Result<wire::Message>> forward(const ForwardRule& rule, OutsideQuestion question);
  dht::Task<wire::Result<wire::Message>> descend(wire::Message referral, wire::Name parent, OutsideQuestion question);
  dht::Task<ForwardRule> servers_of(wire::Name zone, wire::Message referral, wire::Name parent);
  dht::Task<std::vector<wire::Record>> addresses_of(wire::Name server, wire::RrType type);

  dht::Clock& clock_;
  const ForwardRules& rules_;
  Forwarder& forwarder_;
  Responder& responder_;
  const ZoneDirectory& zones_;
};

}  // namespace trihop::resolver
