#include "resolver/query/recursion/forward/relevance.h"

#include <algorithm>

#include "resolver/query/answer/answer.h"
#include "wire/rdata.h"
#include "wire/soa.h"

namespace trihop::resolver {
namespace {

using Records = std::vector<wire::Record>;

const wire::Record* find_type(const Records& records, wire::RrType type) {
  const auto found =
      std::find_if(records.begin(), records.end(), [type](const wire::Record& record) { return record.type == type; });
  return found == records.end() ? nullptr : &*found;
}

bool is_wanted_data(const wire::Record& record, wire::NameView name, wire::RrType type) {
  return record.rr_class == wire::RrClass::in && (record.type == type || type == wire::RrType::any) &&
         record.owner == name;
}

bool has_data(const Records& records, wire::NameView name, wire::RrType type) {
  return std::any_of(records.begin(), records.end(),
                     [&](const wire::Record& record) { return is_wanted_data(record, name, type); });
}

/// Moves chosen records from one section of a response to the same section of another.
class RecordPicker {
 public:
  RecordPicker(Records from, Records& into, bool with_signatures, uint32_t ttl_limit)
      : left_(std::move(from)), into_(into), with_signatures_(with_signatures), ttl_limit_(ttl_limit) {
    std::erase_if(left_, [](const wire::Record& record) { return record.rr_class != wire::RrClass::in; });
  }

  /// Takes the records for which `wanted(owner, type)` holds, and then their signatures.
  template <typename Wanted>
  void take(const Wanted& wanted) {
    take_if([&](const wire::Record& record) { return wanted(record.owner, record.type); });
    take_if([&](const wire::Record& record) {
      return with_signatures_ && record.type == wire::RrType::rrsig &&
             wanted(record.owner, wire::type_covered(record.rdata));
    });
  }

 private:
  template <typename Wanted>
  void take_if(const Wanted& wanted) {
    const auto taken = std::stable_partition(left_.begin(), left_.end(), std::not_fn(wanted));
    for (wire::Record& record : std::span(taken, left_.end())) {
      // RFC 2181 8.
      record.ttl = record.ttl > wire::max_ttl ? 0 : std::min(record.ttl, ttl_limit_);
      into_.push_back(std::move(record));
    }
    left_.erase(taken, left_.end());
  }

  Records left_;
  Records& into_;
  bool with_signatures_;
  uint32_t ttl_limit_;
};

/// Takes the SOA record that denies `name`, if one is given, and any proofs: an answer from a wildcard has them too.
void take_authority(const wire::Message& response, const wire::Name* denied, bool dnssec_ok, wire::Message& relevant) {
  const wire::Record* soa = denied != nullptr ? find_type(response.authority, wire::RrType::soa) : nullptr;
  const auto fields =
      soa != nullptr && denied->is_subdomain_of(soa->owner) ? wire::Soa::parse(soa->rdata) : std::nullopt;
  // RFC 2308 3, and RFC 9077 for the proofs.
  const uint32_t ttl_limit = fields ? std::min(fields->minimum, max_denial_ttl) : max_cached_ttl;
  RecordPicker picker(response.authority, relevant.authority, dnssec_ok, ttl_limit);
  if (fields) {
    picker.take([soa](wire::NameView owner, wire::RrType type) { return type == soa->type && owner == soa->owner; });
  }
  if (dnssec_ok) {
    picker.take(
        [](wire::NameView, wire::RrType type) { return type == wire::RrType::nsec || type == wire::RrType::nsec3; });
  }
}

}  // namespace

AliasChain follow_aliases(const wire::Message& response) {
  const wire::Question& question = response.questions.front();
  AliasChain chain;
  wire::Name name = question.name;
  while (!has_data(response.answers, name, question.type) && chain.targets.size() <= max_aliases) {
    const auto alias = std::find_if(response.answers.begin(), response.answers.end(), [&](const wire::Record& record) {
      return is_wanted_data(record, name, wire::RrType::cname);
    });
    const auto target = alias == response.answers.end() ? std::nullopt : wire::rdata_target(alias->type, alias->rdata);
    if (!target) {
      chain.is_open = !chain.targets.empty() && response.header.rcode == wire::Rcode::noerror &&
                      find_type(response.authority, wire::RrType::soa) == nullptr;
      break;
    }
    name = chain.targets.emplace_back(wire::lower_case(*target));
  }
  return chain;
}

wire::Result<wire::Message> keep_relevant(const wire::Message& response, const OutsideQuestion& question,
                                          const Bailiwick& bailiwick) {
  if (response.answers.empty() && referred_zone(response)) {
    return wire::failure("the upstream gave a referral; it must be a recursive resolver, or hold the zone");
  }
  const AliasChain chain = follow_aliases(response);
  if (chain.targets.size() > max_aliases) {
    return wire::failure("the aliases loop, or are more than {}", max_aliases);
  }
  wire::Message relevant = wire::Message::query(question.name, question.type);
  relevant.header = {.qr = true, .ad = response.header.ad, .rcode = response.header.rcode};
  RecordPicker answers(response.answers, relevant.answers, question.dnssec_ok, max_cached_ttl);
  const auto take_at = [&](const wire::Name& name, wire::RrType wanted) {
    // A DNAME record speaks for every name below its owner, and a cache behind this one would believe it.
    const bool is_redirected =
        has_data(response.answers, name, wire::RrType::cname) || response.header.rcode == wire::Rcode::yxdomain;
    answers.take([&](wire::NameView owner, wire::RrType type) {
      return type == wire::RrType::dname && is_redirected && owner != name.view() && name.is_subdomain_of(owner) &&
             bailiwick(owner);
    });
    answers.take([&](wire::NameView owner, wire::RrType type) {
      return (type == wanted || wanted == wire::RrType::any) && owner == name.view();
    });
  };
  const wire::Name* name = &question.name;
  for (const wire::Name& target : chain.targets) {
    take_at(*name, wire::RrType::cname);
    if (!bailiwick(target)) {
      relevant.header.rcode = wire::Rcode::noerror;
      take_authority(response, nullptr, question.dnssec_ok, relevant);
      return relevant;
    }
    name = &target;
  }
  take_at(*name, question.type);
  take_authority(response, has_data(relevant.answers, *name, question.type) ? nullptr : name, question.dnssec_ok,
                 relevant);
  return relevant;
}

uint32_t cache_lifetime(const wire::Message& relevant) {
  const bool is_denial = relevant.header.rcode != wire::Rcode::noerror || relevant.answers.empty();
  if (is_denial && find_type(relevant.authority, wire::RrType::soa) == nullptr) {
    return 0;
  }
  uint32_t lifetime = max_cached_ttl;
  for (const Records* section : {&relevant.answers, &relevant.authority}) {
    for (const wire::Record& record : *section) {
      lifetime = std::min(lifetime, record.ttl);
    }
  }
  return lifetime;
}

std::optional<wire::Name> referred_zone(const wire::Message& response) {
  const wire::Record* cut = find_type(response.authority, wire::RrType::ns);
  // An authority's NODATA may also have just NS records (RFC 2308 2.2).
  if (cut == nullptr || response.header.rcode != wire::Rcode::noerror ||
      find_type(response.authority, wire::RrType::soa) != nullptr || (response.header.aa && response.answers.empty())) {
    return std::nullopt;
  }
  return cut->owner;
}

}  // namespace trihop::resolver
