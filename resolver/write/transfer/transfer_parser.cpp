#include "resolver/write/transfer/transfer_parser.h"

#include "wire/header.h"
#include "wire/rdata.h"
#include "wire/soa.h"

namespace trihop::resolver {

TransferParser::TransferParser(wire::Name apex, std::optional<uint32_t> own_serial, size_t byte_limit)
    : apex_(std::move(apex)), bytes_left_(byte_limit), reached_serial_(own_serial) {}

wire::Result<> TransferParser::add(const wire::RecordView& record) {
  const size_t size = record.owner.size() + wire::record_fields_size + record.rdata.size();
  if (size > bytes_left_) {
    return wire::failure("sent more than one zone may hold, after {} records", record_count_);
  }
  bytes_left_ -= size;
  if (++record_count_ > max_step_records && !transferred_.steps.empty()) {
    return wire::failure("sent more than {} changes", max_step_records);
  }
  if (record.rr_class != wire::RrClass::in) {
    return wire::failure("sent a record of class {} for {}", record.rr_class, record.owner);
  }
  if (const wire::Result<> checked = wire::check_rdata(record.type, record.rdata); !checked) {
    return wire::failure("sent a faulty {} record for {}: {}", record.type, record.owner, checked.error());
  }
  if (stage_ == Stage::complete) {
    return wire::failure("sent records after the closing SOA record");
  }
  const bool is_own_soa = record.type == wire::RrType::soa && record.owner == apex_;
  return is_own_soa ? add_soa(record, wire::Soa::parse(record.rdata)->serial) : add_other(record);
}

wire::Result<> TransferParser::add_soa(const wire::RecordView& record, uint32_t serial) {
  if (stage_ == Stage::opening) {
    final_serial_ = serial;
    const bool has_news = !reached_serial_ || wire::serial_is_newer(serial, *reached_serial_);
    stage_ = has_news ? Stage::undecided : Stage::complete;
    if (has_news) {
      transferred_.records.append(record);
    }
  } else if (stage_ == Stage::removing) {
    transferred_.steps.back().added.append(record);
    reached_serial_ = serial;
    stage_ = Stage::adding;
  } else if (serial == final_serial_ && (stage_ != Stage::adding || serial == reached_serial_)) {
    stage_ = Stage::complete;
  } else if (stage_ != Stage::whole && serial == reached_serial_) {
    begin_step(record);
  } else {
    return wire::failure("sent an SOA record with serial {} out of turn", serial);
  }
  return {};
}

wire::Result<> TransferParser::add_other(const wire::RecordView& record) {
  if (stage_ == Stage::opening) {
    return wire::failure("did not begin with the SOA record of {}", apex_);
  }
  if (stage_ == Stage::undecided) {
    stage_ = Stage::whole;
  }
  if (!record.owner.is_subdomain_of(apex_)) {
    return {};
  }
  if (stage_ == Stage::whole) {
    transferred_.records.append(record);
  } else {
    RecordChanges& step = transferred_.steps.back();
    (stage_ == Stage::removing ? step.removed : step.added).append(record);
  }
  return {};
}

void TransferParser::begin_step(const wire::RecordView& soa) {
  transferred_.records = {};
  transferred_.steps.emplace_back().removed.append(soa);
  stage_ = Stage::removing;
}

}  // namespace trihop::resolver
