#include "zonefile/writer.h"

#include "wire/text/record_text.h"

namespace trihop::zonefile {

void Writer::add(const wire::RecordView& record) {
  constexpr size_t piece_size = size_t{64} << 10;
  wire::append_text(buffer_, record, '\t');
  buffer_ += '\n';
  if (buffer_.size() >= piece_size) {
    flush();
  }
}

void Writer::flush() {
  if (!buffer_.empty()) {
    sink_(buffer_);
    buffer_.clear();
  }
}

void write_zone(const Zone& zone, Writer::Sink sink) {
  Writer writer(std::move(sink));
  writer.add(zone.soa_record());
  for (const wire::RecordView record : zone.records) {
    if (record.type != wire::RrType::soa) {
      writer.add(record);
    }
  }
  writer.flush();
}

}  // namespace trihop::zonefile
