#include "resolver/query/recursion/recursor.h"

#include <algorithm>

#include "wire/rdata.h"

namespace trihop::resolver {
namespace {

void append_new_records(std::vector<wire::Record>& to, std::vector<wire::Record> records) {
  const size_t earlier = to.size();
  for (wire::Record& record : records) {
    const auto is_same = [&record](const wire::Record& other) {
      return other.type == record.type && other.owner == record.owner && other.rdata == record.rdata;
    };
    if (std::none_of(to.begin(), to.begin() + static_cast<ptrdiff_t>(earlier), is_same)) {
      to.push_back(std::move(record));
    }
  }
}

/// Leaves of an unfinished response just its aliases, and the proofs for those that came from wildcards.
void keep_only_aliases(wire::Message& message) {
  message.header.rcode = wire::Rcode::noerror;
  message.additional.clear();
  std::erase_if(message.authority, [](const wire::Record& record) {
    const wire::RrType type = record.type == wire::RrType::rrsig ? wire::type_covered(record.rdata) : record.type;
    return type != wire::RrType::nsec && type != wire::RrType::nsec3;
  });
}

/// The last leg gives the response code (RFC 6604 3), the first gives AA, and AD must hold for all.
void append_leg(wire::Message& response, wire::Message leg) {
  response.header.rcode = leg.header.rcode;
  response.header.ad = response.header.ad && leg.header.ad;
  append_new_records(response.answers, std::move(leg.answers));
  append_new_records(response.authority, std::move(leg.authority));
  response.additional = std::move(leg.additional);
  if (leg.edns && !leg.edns->options.empty()) {
    response.edns = std::move(leg.edns);
  }
}

wire::Message response_by(const Ruling& ruling, const wire::Name& name) {
  wire::Message response{.header = {.rcode = ruling.status->rcode}};
  for (const wire::Record& record : ruling.answers) {
    response.answers.emplace_back(record).owner = name;
  }
  if (ruling.status->reason) {
    response.edns.emplace().add_error(*ruling.status->reason, ruling.status->detail);
  }
  return response;
}

}  // namespace

size_t Recursor::answer_from_cache(const dht::Address& client, const wire::Query& query, wire::NameView name,
                                   dht::Instant now, std::span<uint8_t> response) {
  const CachedAnswer* answer = parts_.cache.find(name, query.type, query.dnssec_ok, query.header.cd);
  if (answer == nullptr || !answer->is_fresh(now) || answer->is_failure || answer->aliases.is_open) {
    return 0;
  }
  for (const wire::Name& target : answer->aliases.targets) {
    if (is_ours({client, target, query.type})) {
      return 0;
    }
  }
  // One query takes the slow way, which answers it at once and starts the refresh.
  if (now >= answer->refresh_from && !answer->refresh_claimed.load(std::memory_order_relaxed) &&
      !answer->refresh_claimed.exchange(true, std::memory_order_relaxed)) {
    return 0;
  }
  answer->note_use();
  return answer->write(query, now, response);
}

dht::Task<wire::Message> Recursor::resolve(const DnsRequest& request, const wire::Query& query) {
  const OutsideQuestion question{wire::lower_case(query.name), query.type, query.dnssec_ok, query.header.cd};
  wire::Message response = failure_response(question, wire::EdeCode::no_reachable_authority, "no upstream responds");
  if (std::optional<wire::Record> proof = parts_.loops.answer_to_test(question.name)) {
    response = {.answers = {std::move(*proof)}};
  } else {
    dht::Scope following(clock_);
    following.spawn_into(response, follow(request.client.address, question));
    if (!following.empty()) {
      co_await following.task_ended().wait_for(time_limit);
    }
  }
  const wire::Header found = std::exchange(response.header, query.header.response(response.header.rcode));
  response.header.aa = found.aa;
  response.header.ad = found.ad && takes_authentic_data(query);
  response.questions = {{wire::Name(query.name), query.type, query.rr_class}};
  for (wire::Record& record : response.answers) {
    // In the client's spelling, the owner compresses to a pointer.
    if (record.owner == question.name) {
      record.owner = response.questions.front().name;
    }
  }
  co_return response;
}

dht::Task<wire::Message> Recursor::follow(dht::Address client, OutsideQuestion question) {
  wire::Message response{.header = {.ad = true}};
  for (size_t legs = 0; legs <= max_aliases; ++legs) {
    std::optional<Leg> leg = co_await next_leg(client, question);
    if (!leg && legs == 0) {
      response.header = {.rcode = wire::Rcode::refused};
      response.edns.emplace().add_error(wire::EdeCode::not_authoritative, "no --forward rule covers this name");
    }
    if (!leg) {
      co_return response;
    }
    if (leg->message.header.rcode == wire::Rcode::servfail) {
      co_return std::move(leg->message);
    }
    if (legs == 0) {
      response.header.aa = leg->message.header.aa;
    }
    append_leg(response, std::move(leg->message));
    if (!leg->next) {
      co_return response;
    }
    question.name = std::move(*leg->next);
  }
  co_return failure_response(question, wire::EdeCode::other, "the aliases loop, or are too many");
}

dht::Task<std::optional<Recursor::Leg>> Recursor::next_leg(dht::Address client, OutsideQuestion question) {
  if (const Ruling ruling = ruling_on({client, question.name, question.type}); ruling.status) {
    co_return Leg{response_by(ruling, question.name)};
  }
  const wire::Question plain{question.name, question.type};
  std::optional<HostedAnswer> hosted = co_await parts_.responder.ask_hosted(plain, question.dnssec_ok);
  if (!hosted && !parts_.origin.covers(question)) {
    co_return std::nullopt;
  }
  if (!hosted || (hosted->ending == Ending::referral && hosted->open_name == question.name)) {
    co_return co_await outside_leg(client, std::move(question));
  }
  Leg leg{std::move(hosted->message)};
  if (hosted->ending != Ending::settled) {
    keep_only_aliases(leg.message);
    leg.next = std::move(hosted->open_name);
  }
  co_return leg;
}

dht::Task<Recursor::Leg> Recursor::outside_leg(dht::Address client, OutsideQuestion question) {
  Leg leg;
  leg.message = co_await parts_.answers.get(question);
  const AliasChain chain = follow_aliases(leg.message);
  const auto ours = std::find_if(chain.targets.begin(), chain.targets.end(), [&](const wire::Name& target) {
    return is_ours({client, target, question.type});
  });
  if (ours != chain.targets.end()) {
    const std::optional<wire::Edns> edns = leg.message.edns;
    const wire::Name& first_of_ours = *ours;
    const Bailiwick is_outside = [&first_of_ours](wire::NameView name) { return name != first_of_ours.view(); };
    leg.message = keep_relevant(leg.message, question, is_outside).value_or(leg.message);
    leg.message.edns = edns;
    leg.next = first_of_ours;
  } else if (chain.is_open) {
    leg.next = chain.targets.back();
  }
  co_return leg;
}

Ruling Recursor::ruling_on(const PolicyQuestion& question) const {
  Ruling ruling{.may_recurse = true};
  if (!parts_.policies.settle(Stage::local_names, question, ruling) &&
      parts_.zones.zone_for(question.name, question.type) == nullptr) {
    parts_.policies.settle(Stage::blocklists, question, ruling);
  }
  return ruling;
}

bool Recursor::is_ours(const PolicyQuestion& question) const {
  return parts_.zones.zone_for(question.name, question.type) != nullptr || ruling_on(question).status;
}

}  // namespace trihop::resolver
