#include "resolver/query/answer/response_writer.h"

#include "wire/rdata_layout.h"

namespace trihop::resolver {

ResponseWriter::ResponseWriter(std::span<uint8_t> buffer, const wire::Query& query, wire::NameView name)
    : buffer_(buffer),
      header_(query.header.response()),
      after_question_{query.question_end, {query.has_question()}},
      state_(after_question_) {
  if (query.has_question()) {
    // The type and class follow the name in the request, too.
    std::memcpy(&buffer_[wire::header_size], query.name.data(), query.question_end - wire::header_size);
    compressor_.remember(name, wire::header_size);
  }
}

bool ResponseWriter::add(wire::Section section, wire::NameView owner, StoredRrset rrset, uint32_t ttl_limit) {
  const Mark before = state_;
  for (const StoredRecord record : rrset.records()) {
    if (!write_record({owner, rrset.type(), wire::RrClass::in, std::min(record.ttl(), ttl_limit), record.rdata()})) {
      rewind(before);
      return false;
    }
    ++state_.counts[static_cast<size_t>(section)];
  }
  return true;
}

bool ResponseWriter::add(wire::Section section, const wire::RecordView& record) {
  const Mark before = state_;
  if (!write_record(record)) {
    rewind(before);
    return false;
  }
  ++state_.counts[static_cast<size_t>(section)];
  return true;
}

void ResponseWriter::rewind(const Mark& mark) {
  state_ = mark;
  compressor_.forget_from(mark.size);
}

void ResponseWriter::truncate() {
  rewind(after_question_);
  header_.tc = true;
}

size_t ResponseWriter::finish() {
  header_.store(buffer_.data());
  for (size_t section = 0; section < state_.counts.size(); ++section) {
    wire::store_u16(&buffer_[wire::count_offset(static_cast<wire::Section>(section))], state_.counts[section]);
  }
  return state_.size;
}

bool ResponseWriter::write_record(const wire::RecordView& record) {
  if (!write_name(record.owner) || state_.size + wire::record_fields_size > buffer_.size()) {
    return false;
  }
  uint8_t* fields = &buffer_[state_.size];
  wire::store_u16(fields, static_cast<uint16_t>(record.type));
  wire::store_u16(fields + 2, static_cast<uint16_t>(record.rr_class));
  wire::store_u32(fields + 4, record.ttl);
  const size_t rdata_start = state_.size += wire::record_fields_size;
  const bool fits = write_rdata(record.type, record.rdata);
  wire::store_u16(fields + 8, state_.size - rdata_start);
  return fits;
}

bool ResponseWriter::write_rdata(wire::RrType type, wire::ByteView rdata) {
  // In every type whose names may be compressed, nothing but a preference comes before them.
  for (const wire::Field field : wire::rdata_layout(type)) {
    size_t size = 2;
    if (field == wire::Field::compressible_name) {
      const wire::NameView name = wire::NameView::trusted(rdata.data());
      size = name.size();
      if (!write_name(name)) {
        return false;
      }
    } else if (field != wire::Field::u16) {
      break;
    } else if (!write_bytes(rdata.first(size))) {
      return false;
    }
    rdata = rdata.subspan(size);
  }
  return write_bytes(rdata);
}

bool ResponseWriter::write_name(wire::NameView name) {
  const size_t end = compressor_.write(name, buffer_, state_.size);
  state_.size = std::max(state_.size, end);
  return end != 0;
}

bool ResponseWriter::write_bytes(wire::ByteView bytes) {
  if (state_.size + bytes.size() > buffer_.size()) {
    return false;
  }
  std::copy(bytes.begin(), bytes.end(), buffer_.data() + state_.size);
  state_.size += bytes.size();
  return true;
}

}  // namespace trihop::resolver
