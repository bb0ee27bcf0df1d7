#include "zonefile/check/advisor.h"

#include <algorithm>

#include "wire/rdata.h"
#include "wire/rdata_layout.h"

namespace trihop::zonefile {
namespace {

using wire::RrType;

bool is_address_type(RrType type) {
  return type == RrType::a || type == RrType::aaaa;
}

/// What the parent serves at a delegation, or may need as glue.
bool belongs_at_cut(RrType type) {
  return type == RrType::ns || type == RrType::ds || type == RrType::nsec || type == RrType::rrsig ||
         is_address_type(type);
}

bool names_a_host(RrType type) {
  return type == RrType::ns || type == RrType::mx || type == RrType::srv;
}

/// Its exports start with an SOA that names one of its servers.
bool is_from_cloudflare(const wire::RecordList& records) {
  const auto soa =
      !records.empty() && records.at(0).type == RrType::soa ? wire::Soa::parse(records.at(0).rdata) : std::nullopt;
  return soa && soa->primary.is_subdomain_of(*wire::Name::from_text("ns.cloudflare.com"));
}

}  // namespace

Advisor::Advisor(Draft& draft, const OwnerIndex& index, wire::NameView apex)
    : draft_(draft),
      index_(index),
      apex_(apex),
      apex_has_dname_(index.holdings(apex).dname),
      expects_automatic_ttls_(is_from_cloudflare(draft.records())),
      doubled_apex_(apex.is_root() ? std::nullopt : wire::replace_suffix(apex, {}, apex)) {}

void Advisor::review_owner(const std::vector<uint32_t>& numbers) {
  warn_if_doubled(numbers[0], index_.record(numbers[0]).owner);
  review_visibility(numbers);
  for (const uint32_t number : numbers) {
    warn_of_automatic_ttl(number);
    if (const wire::RecordView record = index_.record(number); !is_address_type(record.type)) {
      review_data(number, record);
    }
  }
}

bool Advisor::warn_if_doubled(uint32_t number, wire::NameView name) {
  if (!doubled_apex_ || name.size() < doubled_apex_->size() || !name.is_subdomain_of(*doubled_apex_)) {
    return false;
  }
  draft_.warn(number, fmt::format("{} has the origin twice; is the final dot of {} missing?", name,
                                  *wire::replace_suffix(name, apex_, {})));
  return true;
}

void Advisor::warn_of_automatic_ttl(uint32_t number) {
  if (expects_automatic_ttls_ && index_.record(number).ttl == 1) {
    draft_.warn(number,
                "a TTL of 1 means \"automatic\" at Cloudflare, but one second here; change each such TTL to 300");
    expects_automatic_ttls_ = false;
  }
}

void Advisor::review_visibility(const std::vector<uint32_t>& numbers) {
  const wire::NameView owner = index_.record(numbers[0]).owner;
  const auto type_of = [this](uint32_t number) { return index_.record(number).type; };
  const auto has = [&](RrType type) { return std::ranges::find(numbers, type, type_of) != numbers.end(); };

  // An address below a delegation may be glue, so most names need no look at their ancestors.
  const bool may_be_glue = std::ranges::all_of(numbers, is_address_type, type_of);
  if (const auto above = may_be_glue && !index_.all_holdings().dname ? std::nullopt : redirecting_ancestor(owner)) {
    const bool by_dname = index_.holdings(*above).dname;
    if (by_dname || !may_be_glue) {
      draft_.warn(numbers[0],
                  fmt::format("{} is hidden by the {} of {}", owner, by_dname ? "DNAME" : "delegation", *above));
    }
  } else if (has(RrType::ns) && owner != apex_) {
    if (const auto hidden = std::ranges::find_if_not(numbers, belongs_at_cut, type_of); hidden != numbers.end()) {
      draft_.warn(*hidden,
                  fmt::format("the {} record of {} is hidden by that name's delegation", type_of(*hidden), owner));
    }
  } else if (has(RrType::ds) && owner != apex_) {
    draft_.warn(numbers[0], fmt::format("{} has a DS record, but no NS record delegates it", owner));
  }
}

void Advisor::review_data(uint32_t number, const wire::RecordView& record) {
  if (record.owner.is_wildcard() && (record.type == RrType::ns || record.type == RrType::dname)) {
    draft_.warn(number, fmt::format("servers disagree on what a wildcard {} record means (RFC 4592)", record.type));
  }
  bool doubled = false;
  wire::for_each_field(record.type, record.rdata, [&](wire::Field field, wire::ByteView bytes) {
    doubled |=
        wire::is_name(field) && record.type != RrType::nsec && warn_if_doubled(number, wire::NameView::trusted(bytes));
  });
  if (!doubled && (names_a_host(record.type) || record.type == RrType::cname || record.type == RrType::ptr)) {
    const auto target = wire::rdata_target(record.type, record.rdata);
    if (target && !target->is_root() && target->is_subdomain_of(apex_)) {
      review_target(number, record, *target);
    }
  }
}

void Advisor::review_target(uint32_t number, const wire::RecordView& record, wire::NameView target) {
  const Holdings held = index_.holdings(target);
  if (names_a_host(record.type) ? held.address : held.any) {
    return;
  }
  const bool is_delegation = record.type == RrType::ns && record.owner != apex_;
  if (held.cname) {
    draft_.warn(number, fmt::format("the {} target {} is a CNAME, but must have addresses of its own (RFC 2181)",
                                    record.type, target));
  } else if (is_delegation && target.is_subdomain_of(record.owner)) {
    draft_.warn(number, fmt::format("missing glue: {} cannot be reached without an A or AAAA record for {}",
                                    record.owner, target));
  } else if ((held.ns && target != apex_) || redirecting_ancestor(target) ||
             (!held.any && has_wildcard_above(target))) {
    return;
  } else if (record.type == RrType::ns) {
    draft_.warn(number,
                fmt::format("missing glue: the name server {} is in this zone, but has no A or AAAA record", target));
  } else if (held.any) {
    draft_.warn(number, fmt::format("the {} target {} has no A or AAAA record", record.type, target));
  } else {
    draft_.warn(number, fmt::format("the {} target {} has no records; is it misspelt, or is a final dot missing?",
                                    record.type, target));
  }
}

std::optional<wire::NameView> Advisor::redirecting_ancestor(wire::NameView name) const {
  for (wire::NameView above = name.parent(); above.size() > apex_.size(); above = above.parent()) {
    if (const Holdings held = index_.holdings(above); held.ns || held.dname) {
      return above;
    }
  }
  return apex_has_dname_ && name != apex_ ? std::optional(apex_) : std::nullopt;
}

bool Advisor::has_wildcard_above(wire::NameView name) const {
  while (name.size() > apex_.size()) {
    name = name.parent();
    if (const auto wildcard = wire::child_name("*", name); wildcard && index_.holdings(*wildcard).any) {
      return true;
    }
  }
  return false;
}

}  // namespace trihop::zonefile
