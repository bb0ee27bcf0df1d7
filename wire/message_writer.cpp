#include "wire/message_writer.h"

#include <algorithm>
#include <cstring>

#include "wire/rdata_layout.h"

namespace trihop::wire {

MessageWriter::MessageWriter(const Header& header, size_t max_size, std::optional<Edns> edns)
    : header_(header), edns_(std::move(edns)), room_(std::min(max_size, max_message_size)) {
  if (edns_) {
    // Options are a courtesy, and the size limit is a promise.
    if (header_size + edns_->record_size() > room_) {
      edns_->options.clear();
    }
    room_ -= std::min(room_, edns_->record_size());
  }
  out_.reserve(min_udp_size);
  out_.resize(header_size);
}

bool MessageWriter::add(const Question& question) {
  const Mark before = mark();
  write_name(question.name);
  append_u16(out_, static_cast<uint16_t>(question.type));
  append_u16(out_, static_cast<uint16_t>(question.rr_class));
  return keep_if_it_fits(Section::question, before);
}

bool MessageWriter::add(Section section, const RecordView& record) {
  const Mark before = mark();
  write_name(record.owner);
  append_u16(out_, static_cast<uint16_t>(record.type));
  append_u16(out_, static_cast<uint16_t>(record.rr_class));
  append_u32(out_, record.ttl);
  append_u16(out_, 0);
  const size_t rdata_offset = out_.size();
  write_rdata(record);
  store_u16(&out_[rdata_offset - 2], out_.size() - rdata_offset);
  return keep_if_it_fits(section, before);
}

void MessageWriter::rewind(const Mark& mark) {
  out_.resize(mark.size);
  counts_ = mark.counts;
  while (!suffixes_.empty() && suffixes_.back().offset >= mark.size) {
    buckets_[suffixes_.back().bucket] = suffixes_.back().previous;
    suffixes_.pop_back();
  }
}

Bytes MessageWriter::finish() && {
  if (edns_) {
    edns_->append_record(out_, header_.rcode);
    ++counts_[static_cast<size_t>(Section::additional)];
  }
  header_.store(out_.data());
  for (size_t section = 0; section < counts_.size(); ++section) {
    store_u16(&out_[count_offset(static_cast<Section>(section))], counts_[section]);
  }
  return std::move(out_);
}

bool MessageWriter::keep_if_it_fits(Section section, const Mark& before) {
  if (out_.size() > room_) {
    rewind(before);
    return false;
  }
  ++counts_[static_cast<size_t>(section)];
  return true;
}

void MessageWriter::write_rdata(const RecordView& record) {
  size_t written = 0;
  for_each_field(record.type, record.rdata, [&](Field field, ByteView bytes) {
    if (field == Field::compressible_name) {
      write_name(NameView::trusted(bytes));
    } else {
      append(out_, bytes);
    }
    written += bytes.size();
  });
  append(out_, record.rdata.subspan(written));
}

void MessageWriter::write_name(NameView name) {
  std::array<uint8_t, max_label_count + 1> starts;
  size_t unmatched = 0;
  for (NameView rest = name; !rest.is_root(); rest = rest.parent()) {
    starts[unmatched++] = name.size() - rest.size();
  }
  starts[unmatched] = name.size() - 1;

  uint16_t parent_offset = 0;
  while (unmatched > 0) {
    const uint16_t found = find_suffix(name.data() + starts[unmatched - 1], parent_offset);
    if (found == 0) {
      break;
    }
    parent_offset = found;
    --unmatched;
  }

  const size_t name_offset = out_.size();
  append(out_, name.wire().first(starts[unmatched]));
  if (parent_offset == 0) {
    out_.push_back(0);
  } else {
    append_u16(out_, pointer_tag | parent_offset);
  }

  for (; unmatched > 0 && name_offset + starts[unmatched - 1] <= max_pointer_target; --unmatched) {
    const auto offset = static_cast<uint16_t>(name_offset + starts[unmatched - 1]);
    const uint16_t bucket = bucket_of(&out_[offset], parent_offset);
    suffixes_.push_back({offset, parent_offset, bucket, buckets_[bucket]});
    buckets_[bucket] = suffixes_.size();
    parent_offset = offset;
  }
}

uint16_t MessageWriter::bucket_of(const uint8_t* label, uint16_t parent_offset) const {
  return (std::hash<std::string_view>()(as_text({label + 1, *label})) + parent_offset) % buckets_.size();
}

uint16_t MessageWriter::find_suffix(const uint8_t* label, uint16_t parent_offset) const {
  for (uint16_t link = buckets_[bucket_of(label, parent_offset)]; link != 0; link = suffixes_[link - 1].previous) {
    const Suffix& suffix = suffixes_[link - 1];
    if (suffix.parent_offset == parent_offset && out_[suffix.offset] == *label &&
        std::memcmp(&out_[suffix.offset], label, 1 + *label) == 0) {
      return suffix.offset;
    }
  }
  return 0;
}

}  // namespace trihop::wire
