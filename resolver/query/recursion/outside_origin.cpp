#include "resolver/query/recursion/outside_origin.h"

#include "wire/rdata.h"

namespace trihop::resolver {
namespace {

/// The names that are looked up for a delegation that has no glue.
constexpr size_t max_glueless_servers = 2;

void add_server_address(const wire::Record& record, ForwardRule& zone) {
  dht::Address address{.port = dns_port};
  if (record.type == wire::RrType::a && record.rdata.size() == sizeof(uint32_t)) {
    address = dht::Address::v4(wire::load_u32(record.rdata.data()), dns_port);
  } else if (record.type == wire::RrType::aaaa && record.rdata.size() == address.ip.size()) {
    std::copy(record.rdata.begin(), record.rdata.end(), address.ip.begin());
  }
  if (!address.is_wildcard() && zone.servers.size() < OutsideOrigin::max_servers) {
    zone.servers.push_back(address);
  }
}

/// What is to be cached of a server's response.
wire::Message digest_response(const wire::Message& response, const OutsideQuestion& question,
                              const Bailiwick& bailiwick) {
  const wire::Rcode rcode = response.header.rcode;
  if (!is_conclusive(response)) {
    // The server's own reason, such as a bogus signature, says more than ours.
    const auto errors = response.edns ? response.edns->errors() : std::vector<wire::ExtendedError>();
    return failure_response(question, errors.empty() ? wire::EdeCode::other : errors.front().code,
                            fmt::format("the upstream responded with {}", rcode));
  }
  wire::Result<wire::Message> relevant = keep_relevant(response, question, bailiwick);
  return relevant ? std::move(*relevant) : failure_response(question, wire::EdeCode::other, relevant.error());
}

}  // namespace

bool OutsideOrigin::covers(const OutsideQuestion& question) const {
  const HostedZone* zone = zones_.zone_for(question.name, question.type);
  return rules_.find(question.name, question.type) != nullptr ||
         (zone != nullptr && !zone->leaves_to_parent(question.name, question.type));
}

dht::Task<wire::Result<wire::Message>> OutsideOrigin::fetch(OutsideQuestion question) {
  const ForwardRule* rule = rules_.find(question.name, question.type);
  const wire::Question plain{question.name, question.type};
  const std::optional<HostedAnswer> hosted = co_await responder_.ask_hosted(plain, false);
  const HostedZone* zone = zones_.zone_for(question.name, question.type);
  if (hosted && (hosted->ending != Ending::referral || zone == nullptr)) {
    // The node that asked has another version of the zone. Hosted names never go upstream.
    co_return wire::failure("the delegation of {} cannot be read", question.name);
  }
  wire::Result<wire::Message> response =
      wire::failure("the servers that {} is delegated to do not respond", question.name);
  if (hosted && (rule == nullptr || !rule->suffix.is_subdomain_of(zone->version.apex))) {
    dht::Scope descent(clock_);
    descent.spawn_into(response, descend(hosted->message, zone->version.apex, question));
    const dht::Duration limit = rule != nullptr ? delegation_patience : Forwarder::time_limit;
    if (!descent.empty()) {
      co_await descent.task_ended().wait_for(limit);
    }
  }
  if (rule != nullptr && (!response || response->header.rcode == wire::Rcode::servfail)) {
    response = co_await forward(*rule, question);
  }
  co_return response;
}

dht::Task<wire::Result<wire::Message>> OutsideOrigin::forward(const ForwardRule& rule, OutsideQuestion question) {
  const Bailiwick has_same_rule = [this, &rule, &question](wire::NameView name) {
    const ForwardRule* other = rules_.find(name, question.type);
    return other == nullptr || other == &rule;
  };
  const wire::Result<wire::Message> response = co_await forwarder_.ask(rule, question);
  co_return response.map(
      [&](const wire::Message& message) { return digest_response(message, question, has_same_rule); });
}

dht::Task<wire::Result<wire::Message>> OutsideOrigin::descend(wire::Message referral, wire::Name parent,
                                                              OutsideQuestion question) {
  for (size_t step = 0; step <= max_referrals; ++step) {
    const std::optional<wire::Name> cut = referred_zone(referral);
    if (!cut || cut->size() <= parent.size() || !question.name.is_subdomain_of(*cut)) {
      break;
    }
    const ForwardRule zone = co_await servers_of(*cut, referral, parent);
    wire::Result<wire::Message> response = co_await forwarder_.ask_authority(zone, question);
    if (!response) {
      co_return wire::failure("the servers of {} do not respond", *cut);
    }
    if (!response->answers.empty() || !referred_zone(*response)) {
      // Nobody has validated it.
      response->header.ad = false;
      co_return digest_response(*response, question,
                                [&cut](wire::NameView name) { return name.is_subdomain_of(*cut); });
    }
    referral = std::move(*response);
    parent = *cut;
  }
  co_return failure_response(question, wire::EdeCode::no_reachable_authority, "the delegation is lame");
}

dht::Task<ForwardRule> OutsideOrigin::servers_of(wire::Name zone, wire::Message referral, wire::Name parent) {
  ForwardRule rule{zone};
  std::vector<wire::Name> names;
  for (const wire::Record& record : referral.authority) {
    if (const auto name = wire::rdata_target(record.type, record.rdata); name && record.type == wire::RrType::ns) {
      names.push_back(wire::lower_case(*name));
    }
  }
  for (const wire::Record& glue : referral.additional) {
    if (glue.owner.is_subdomain_of(parent) && std::find(names.begin(), names.end(), glue.owner) != names.end()) {
      add_server_address(glue, rule);
    }
  }
  names.resize(rule.servers.empty() ? std::min(names.size(), max_glueless_servers) : 0);
  for (const wire::RrType type : {wire::RrType::a, wire::RrType::aaaa}) {
    for (const wire::Name& name : names) {
      const std::vector<wire::Record> addresses = co_await addresses_of(name, type);
      for (const wire::Record& address : addresses) {
        add_server_address(address, rule);
      }
    }
    if (!rule.servers.empty()) {
      break;
    }
  }
  co_return rule;
}

dht::Task<std::vector<wire::Record>> OutsideOrigin::addresses_of(wire::Name server, wire::RrType type) {
  const wire::Question plain{server, type};
  std::optional<HostedAnswer> hosted = co_await responder_.ask_hosted(plain, false);
  if (hosted) {
    co_return std::move(hosted->message.answers);
  }
  // Past the shared cache, where two delegations that name each other's servers would wait for each other.
  if (const ForwardRule* rule = rules_.find(server, type)) {
    const OutsideQuestion question{server, type};
    wire::Result<wire::Message> response = co_await forward(*rule, question);
    if (response) {
      co_return std::move(response->answers);
    }
  }
  co_return std::vector<wire::Record>();
}

}  // namespace trihop::resolver
