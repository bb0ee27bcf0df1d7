#include <algorithm>

#include "wire/message.h"
#include "wire/rdata_layout.h"

namespace trihop::wire {
namespace {

class MessageParser {
 public:
  explicit MessageParser(ByteView packet) : packet_(packet) {}

  Result<Message> parse() && {
    message_.header = Header::load(packet_.data());
    for (const Section section : {Section::question, Section::answer, Section::authority, Section::additional}) {
      for (size_t left = load_u16(&packet_[count_offset(section)]); left > 0; --left) {
        const size_t start = offset_;
        if (const auto read = section == Section::question ? read_question() : read_record(section); !read) {
          return failure("malformed message: {} at byte {}", read.error(), start);
        }
      }
    }
    if (offset_ != packet_.size()) {
      return failure("malformed message: {} bytes follow the last record", packet_.size() - offset_);
    }
    return std::move(message_);
  }

 private:
  /// Consumes `size` bytes; null if there are not so many.
  const uint8_t* take(size_t size) {
    if (size > packet_.size() - offset_) {
      return nullptr;
    }
    offset_ += size;
    return packet_.data() + offset_ - size;
  }

  Result<> read_question() {
    const auto name = read_compressed_name(packet_, offset_, buffer_);
    const uint8_t* fields = name ? take(question_fields_size) : nullptr;
    if (fields == nullptr) {
      return failure("a broken question");
    }
    message_.questions.push_back({Name(*name), RrType{load_u16(fields)}, RrClass{load_u16(fields + 2)}});
    return {};
  }

  Result<> read_record(Section section) {
    const size_t start = offset_;
    const auto owner = read_compressed_name(packet_, offset_, buffer_);
    const uint8_t* fields = owner ? take(record_fields_size) : nullptr;
    const size_t rdata_offset = offset_;
    if (fields == nullptr || take(load_u16(fields + 8)) == nullptr) {
      return failure("a broken record");
    }
    Record record{Name(*owner), RrType{load_u16(fields)}, RrClass{load_u16(fields + 2)}, load_u32(fields + 4)};
    if (!read_rdata(rdata_offset, record)) {
      return failure("invalid {} data", record.type);
    }
    const bool is_pseudo_record = record.type == RrType::opt || record.type == RrType::tsig;
    if (message_.tsig_offset != 0 || (is_pseudo_record && section != Section::additional)) {
      return failure("a misplaced OPT or TSIG record");
    }
    if (record.type == RrType::opt) {
      return read_opt(record);
    }
    if (record.type == RrType::tsig) {
      message_.tsig_offset = start;
    } else {
      records_of(section).push_back(std::move(record));
    }
    return {};
  }

  /// Reads from `offset` to the end of the current record.
  bool read_rdata(size_t offset, Record& record) {
    const ByteView packet = packet_.first(offset_);
    if (offset == packet.size() && (record.rr_class == RrClass::any || record.rr_class == RrClass::none)) {
      return true;
    }
    const auto layout = rdata_layout(record.type);
    for (auto field = layout.begin(); std::any_of(field, layout.end(), is_name); ++field) {
      if (is_name(*field)) {
        const auto name = read_compressed_name(packet, offset, buffer_);
        if (!name) {
          return false;
        }
        append(record.rdata, name->wire());
      } else if (const auto size = field_size(*field, packet.subspan(offset))) {
        append(record.rdata, packet.subspan(offset, *size));
        offset += *size;
      } else {
        return false;
      }
    }
    append(record.rdata, packet.subspan(offset));
    return record.rdata.size() <= max_rdata_size &&
           (!is_relied_on(record) || for_each_field(record.type, record.rdata, [](Field, ByteView) {}));
  }

  /// The data that name servers read themselves must be sound. Only its consumer need judge the rest.
  static bool is_relied_on(const Record& record) {
    const auto layout = rdata_layout(record.type);
    const bool is_address = record.type == RrType::a || record.type == RrType::aaaa;
    return is_address ? record.rr_class == RrClass::in : is_name(layout.back()) || record.type == RrType::soa;
  }

  Result<> read_opt(const Record& record) {
    if (message_.edns || !record.owner.is_root()) {
      return failure("a second or misnamed OPT record");
    }
    Edns edns{.udp_size = static_cast<uint16_t>(record.rr_class),
              .version = static_cast<uint8_t>(record.ttl >> 16),
              .dnssec_ok = (record.ttl & dnssec_ok_flag) != 0};
    const auto add_option = [&edns](OptionCode code, ByteView data) { edns.options.push_back({code, to_bytes(data)}); };
    if (!for_each_option(record.rdata, add_option)) {
      return failure("a broken EDNS option");
    }
    message_.edns = std::move(edns);
    message_.header.rcode = static_cast<Rcode>(record.ttl >> 24 << 4 | static_cast<uint16_t>(message_.header.rcode));
    return {};
  }

  std::vector<Record>& records_of(Section section) {
    if (section == Section::answer) {
      return message_.answers;
    }
    return section == Section::authority ? message_.authority : message_.additional;
  }

  ByteView packet_;
  size_t offset_ = header_size;
  NameBuffer buffer_;
  Message message_;
};

}  // namespace

std::optional<NameView> read_compressed_name(ByteView packet, size_t& offset, NameBuffer& buffer) {
  size_t size = 0;
  size_t pointers = 0;
  for (size_t at = offset; at < packet.size();) {
    const size_t length = packet[at];
    if (length > max_label_size) {
      // No encoder needs more pointers than a name has labels, and the limit bounds the work on a crafted packet.
      if (at + 2 > packet.size() || load_u16(&packet[at]) < pointer_tag || pointers > max_label_count) {
        return std::nullopt;
      }
      const size_t target = load_u16(&packet[at]) & max_pointer_target;
      if (target >= at || target < header_size) {
        return std::nullopt;
      }
      offset = pointers++ == 0 ? at + 2 : offset;
      at = target;
      continue;
    }
    if (at + 1 + length > packet.size() || size + 1 + length > buffer.size()) {
      return std::nullopt;
    }
    std::copy_n(&packet[at], 1 + length, &buffer[size]);
    size += 1 + length;
    at += 1 + length;
    if (length == 0) {
      offset = pointers == 0 ? at : offset;
      return NameView::trusted({buffer.data(), size});
    }
  }
  return std::nullopt;
}

Result<Message> Message::parse(ByteView packet) {
  if (packet.size() < header_size || packet.size() > max_message_size) {
    return failure("malformed message: it has {} bytes", packet.size());
  }
  return MessageParser(packet).parse();
}

}  // namespace trihop::wire
