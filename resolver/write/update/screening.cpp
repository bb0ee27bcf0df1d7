#include "resolver/write/update/screening.h"

#include "wire/rdata.h"

namespace trihop::resolver {
namespace {

using wire::Rcode;
using wire::RrClass;
using wire::RrType;

/// Whether the record only names an RRset, or with type ANY all of a name's.
bool names_rrsets(const wire::Record& record) {
  return record.ttl == 0 && record.rdata.empty() && (record.type == RrType::any || !wire::is_meta_type(record.type));
}

bool names_one_record(const wire::Record& record) {
  return record.ttl == 0 && !wire::is_meta_type(record.type);
}

std::optional<UpdateOutcome> screen_prerequisite(const wire::Record& record) {
  const bool is_without_data = record.rr_class == RrClass::any || record.rr_class == RrClass::none;
  if (is_without_data ? names_rrsets(record) : record.rr_class == RrClass::in && names_one_record(record)) {
    return std::nullopt;
  }
  return failed_update(Rcode::formerr, "the prerequisite on {} {} is malformed", record.owner, record.type);
}

std::optional<UpdateOutcome> screen_addition(const wire::Record& record, wire::NameView apex) {
  if (const wire::Result<> checked = wire::check_rdata(record.type, record.rdata); !checked) {
    return failed_update(Rcode::formerr, "{} {}: {}", record.owner, record.type, checked.error());
  }
  if (record.type == RrType::rrsig || record.type == RrType::nsec || record.type == RrType::nsec3) {
    return failed_update(Rcode::refused, "an update cannot add {} records; sign the whole zone, and import it",
                         record.type);
  }
  if (record.type == RrType::ds && record.owner == apex) {
    return failed_update(Rcode::refused, "the DS record of {} belongs in the parent zone", apex);
  }
  return std::nullopt;
}

std::optional<UpdateOutcome> screen_change(const wire::Record& record, wire::NameView apex) {
  if (record.rr_class == RrClass::in) {
    return screen_addition(record, apex);
  }
  if (record.rr_class == RrClass::any ? names_rrsets(record)
                                      : record.rr_class == RrClass::none && names_one_record(record)) {
    return std::nullopt;
  }
  return failed_update(Rcode::formerr, "the deletion of {} {} is malformed", record.owner, record.type);
}

std::optional<UpdateOutcome> screen_records(const Update& update, const ZoneAccess& access) {
  for (const std::vector<wire::Record>* section : {&update.prerequisites, &update.changes}) {
    const bool is_change = section == &update.changes;
    for (const wire::Record& record : *section) {
      if (!record.owner.is_subdomain_of(update.apex)) {
        return failed_update(Rcode::notzone, "{} lies outside the zone {}", record.owner, update.apex);
      }
      if (auto fault = is_change ? screen_change(record, update.apex) : screen_prerequisite(record)) {
        return fault;
      }
      if (is_change && update.key && !access.allows_update(*update.key, record.owner, record.type)) {
        return not_granted(*update.key, record.owner, record.type);
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<UpdateOutcome> screen_update(const Update& update, const ZoneEntry* zone) {
  if (zone == nullptr) {
    return failed_update(Rcode::notauth, "there is no zone {}", update.apex);
  }
  if (zone->access.is_secondary()) {
    return UpdateOutcome{Rcode::refused, refusal_as_secondary(update.apex)};
  }
  if (update.key && std::ranges::count(zone->access.grants, *update.key, &UpdateGrant::key) == 0) {
    return failed_update(Rcode::refused, "the key {0} may not update {1}; see `trihop zone set {1} --update-key {0}`",
                         *update.key, update.apex);
  }
  return screen_records(update, zone->access);
}

UpdateOutcome not_granted(wire::NameView key, wire::NameView name, wire::RrType type) {
  return failed_update(Rcode::refused, "the key {} may not change {} {}", key, name, type);
}

}  // namespace trihop::resolver
