#include "wire/query.h"

#include <algorithm>

namespace trihop::wire {
namespace {

/// The size that a name takes at the front of `rest`, without following its pointer; 0 if it is malformed.
size_t stored_name_size(ByteView rest) {
  size_t size = 0;
  while (size < rest.size() && size < max_name_size) {
    if (rest[size] == 0) {
      return size + 1;
    }
    if (rest[size] > max_label_size) {
      return rest[size] >= pointer_tag >> 8 && size + 2 <= rest.size() ? size + 2 : 0;
    }
    size += rest[size] + 1;
  }
  return 0;
}

/// RFC 7873 4.
constexpr bool is_cookie_size(size_t size) {
  return size == client_cookie_size || (size >= 16 && size <= 40);
}

bool read_query_options(ByteView rdata, Query& query) {
  bool valid = true;
  const bool whole = for_each_option(rdata, [&](OptionCode code, ByteView data) {
    query.wants_nsid |= code == OptionCode::nsid;
    query.wants_padding |= code == OptionCode::padding;
    query.wants_keepalive |= code == OptionCode::keepalive;
    query.wants_expire |= code == OptionCode::expire;
    if (code == OptionCode::cookie && query.cookie.empty()) {
      valid &= is_cookie_size(data.size());
      query.cookie = valid ? data : ByteView();
    }
  });
  return whole && valid;
}

bool read_query_opt(const uint8_t* fields, ByteView rdata, Query& query) {
  query.has_edns = true;
  query.udp_size = std::max(load_u16(fields + 2), min_udp_size);
  query.edns_version = fields[5];
  query.dnssec_ok = (load_u16(fields + 6) & dnssec_ok_flag) != 0;
  // A later version may lay its options out differently.
  return query.edns_version != 0 || read_query_options(rdata, query);
}

/// Reads the first question, if it is the only one, and returns where the section ends; 0 if it is malformed.
size_t read_query_questions(ByteView packet, Query& query) {
  const size_t count = load_u16(&packet[count_offset(Section::question)]);
  size_t offset = header_size;
  if (count == 1) {
    const auto name = NameView::parse_prefix(packet.subspan(offset));
    if (!name || offset + name->size() + question_fields_size > packet.size()) {
      return 0;
    }
    offset += name->size();
    query.name = *name;
    query.type = static_cast<RrType>(load_u16(&packet[offset]));
    query.rr_class = static_cast<RrClass>(load_u16(&packet[offset + 2]));
    query.question_end = offset + question_fields_size;
    return query.question_end;
  }
  for (size_t index = 0; index < count; ++index) {
    const size_t name_size = stored_name_size(packet.subspan(offset));
    offset += name_size + question_fields_size;
    if (name_size == 0 || offset > packet.size()) {
      return 0;
    }
  }
  return offset;
}

/// Walks the records from `offset` to the packet's end, and notes OPT and TSIG.
bool read_query_records(ByteView packet, size_t offset, Query& query) {
  const auto count = [packet](Section section) -> size_t { return load_u16(&packet[count_offset(section)]); };
  const size_t first_additional = count(Section::answer) + count(Section::authority);
  const size_t total = first_additional + count(Section::additional);
  for (size_t index = 0; index < total; ++index) {
    const size_t owner_size = stored_name_size(packet.subspan(offset));
    const size_t rdata_offset = offset + owner_size + record_fields_size;
    if (owner_size == 0 || rdata_offset > packet.size()) {
      return false;
    }
    const uint8_t* fields = &packet[offset + owner_size];
    const size_t rdata_size = load_u16(fields + 8);
    if (rdata_offset + rdata_size > packet.size()) {
      return false;
    }
    const auto type = static_cast<RrType>(load_u16(fields));
    if (type == RrType::opt && (query.has_edns || index < first_additional || owner_size != 1 ||
                                !read_query_opt(fields, packet.subspan(rdata_offset, rdata_size), query))) {
      return false;
    }
    if (type == RrType::tsig) {
      if (index < first_additional || index + 1 != total) {
        return false;
      }
      query.tsig_offset = offset;
    }
    offset = rdata_offset + rdata_size;
  }
  return offset == packet.size();
}

}  // namespace

Verdict parse_query(ByteView packet, Query& query) {
  // Unlike a temporary, a constant is copied without a stall.
  static constexpr Query blank;
  query = blank;
  if (packet.size() < header_size || packet.size() > max_message_size) {
    return Verdict::drop;
  }
  query.header = Header::load(packet.data());
  if (query.header.qr) {
    return Verdict::drop;
  }
  const size_t records_offset = read_query_questions(packet, query);
  const bool well_formed = records_offset != 0 && read_query_records(packet, records_offset, query);
  const Opcode opcode = query.header.opcode;
  if (opcode != Opcode::query && opcode != Opcode::notify && opcode != Opcode::update) {
    return Verdict::notimp;
  }
  if (!well_formed) {
    return Verdict::formerr;
  }
  if (query.edns_version != 0) {
    return Verdict::badvers;
  }
  if (query.has_question()) {
    return Verdict::ok;
  }
  const bool asks_for_cookie = opcode == Opcode::query && records_offset == header_size && !query.cookie.empty();
  return asks_for_cookie ? Verdict::cookie_only : Verdict::formerr;
}

}  // namespace trihop::wire
