#include "resolver/write/update/name_records.h"

#include "wire/rdata.h"
#include "wire/soa.h"

namespace trihop::resolver {

using wire::RrType;

bool is_same_record(const wire::Record& left, const wire::Record& right) {
  return left.type == right.type && wire::rdata_equal(left.type, left.rdata, right.rdata);
}

size_t NameRecords::count(RrType type) const {
  return type == RrType::any ? records_.size() : std::ranges::count(records_, type, &wire::Record::type);
}

bool NameRecords::has(const wire::Record& record) const {
  return std::ranges::any_of(records_, [&record](const wire::Record& own) { return is_same_record(own, record); });
}

wire::Result<> NameRecords::apply(const wire::Record& change) {
  switch (change.rr_class) {
    case wire::RrClass::any:
      return remove_rrsets(change.type);
    case wire::RrClass::none:
      return remove_record(change);
    default:
      return add(change);
  }
}

uint32_t NameRecords::serial() const {
  return wire::Soa::parse(std::ranges::find(records_, RrType::soa, &wire::Record::type)->rdata)->serial;
}

void NameRecords::raise_serial() {
  wire::Bytes& rdata = std::ranges::find(records_, RrType::soa, &wire::Record::type)->rdata;
  wire::Soa soa = *wire::Soa::parse(rdata);
  soa.serial = wire::next_serial(soa.serial);
  rdata = soa.to_rdata();
}

wire::Result<> NameRecords::add(const wire::Record& record) {
  if (auto allowed = check_addition(record); !allowed) {
    return allowed;
  }
  const bool stands_alone = record.type == RrType::soa || record.type == RrType::cname || record.type == RrType::dname;
  std::erase_if(records_, [&](const wire::Record& own) {
    return stands_alone ? own.type == record.type : is_same_record(own, record);
  });
  records_.push_back(record);
  // An RRset has one TTL, and one with its top bit set means zero (RFC 2181 5.2 and 8).
  for (wire::Record& own : records_) {
    if (own.type == record.type) {
      own.ttl = record.ttl > wire::max_ttl ? 0 : record.ttl;
    }
  }
  return {};
}

wire::Result<> NameRecords::check_addition(const wire::Record& record) const {
  const auto is_ordinary = [](RrType type) { return type != RrType::cname && !wire::may_accompany_cname(type); };
  if (record.type == RrType::soa && !is_apex_) {
    return wire::failure("only the zone's own name can have an SOA record");
  }
  if (record.type == RrType::soa && !wire::serial_is_newer(wire::Soa::parse(record.rdata)->serial, serial())) {
    return wire::failure("a new SOA record needs a serial above {}", serial());
  }
  if (record.type == RrType::cname && std::ranges::any_of(records_, is_ordinary, &wire::Record::type)) {
    return wire::failure("a CNAME must stand alone, and the name has other records");
  }
  if (is_ordinary(record.type) && count(RrType::cname) != 0) {
    return wire::failure("the name has a CNAME, which must stand alone");
  }
  return {};
}

wire::Result<> NameRecords::remove_rrsets(RrType type) {
  if (is_essential(type)) {
    return wire::failure("a zone cannot do without its {} records", type);
  }
  std::erase_if(records_, [this, type](const wire::Record& own) {
    return type == RrType::any ? !is_essential(own.type) : own.type == type;
  });
  return {};
}

wire::Result<> NameRecords::remove_record(const wire::Record& record) {
  if (is_essential(record.type) && count(record.type) == 1 && has(record)) {
    return wire::failure("a zone cannot do without its last {} record", record.type);
  }
  std::erase_if(records_, [&record](const wire::Record& own) { return is_same_record(own, record); });
  return {};
}

bool NameRecords::is_essential(RrType type) const {
  return is_apex_ && (type == RrType::soa || type == RrType::ns);
}

}  // namespace trihop::resolver
