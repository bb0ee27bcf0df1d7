#pragma once

#include <optional>
#include <vector>

#include "wire/edns.h"
#include "wire/header.h"
#include "wire/record.h"

namespace trihop::wire {

struct Question {
  Name name;
  RrType type{};
  RrClass rr_class = RrClass::in;

  bool operator==(const Question&) const = default;
};

/// A whole message that owns its parts, for everything but the query path.
struct Message {
  Header header;
  std::vector<Question> questions;
  /// An UPDATE's prerequisites.
  std::vector<Record> answers;
  /// An UPDATE's updates.
  std::vector<Record> authority;
  /// Without the OPT and TSIG records.
  std::vector<Record> additional;
  std::optional<Edns> edns;
  /// Where the TSIG record starts in the parsed packet; 0 if there is none. to_wire ignores it.
  uint16_t tsig_offset = 0;

  /// Decompresses every name, and checks addresses and the names inside record data. The rest of the data passes
  /// unchanged, as does the empty data of classes ANY and NONE: call check_rdata before storing it in a zone.
  static Result<Message> parse(ByteView packet);

  /// A QUERY with one question of class IN, no flags and no EDNS.
  static Message query(NameView name, RrType type, uint16_t id = 0);
  /// The empty response to this request: its question, and EDNS if it had that.
  Message response(Rcode rcode = Rcode::noerror) const;

  /// Compresses names. What does not fit `max_size` is left off in whole RRsets, which sets TC unless they are only
  /// additional records that no referral depends on (RFC 2181 9, RFC 9471).
  Bytes to_wire(size_t max_size = max_message_size) const;
};

/// Reads the name at `offset`, following its pointers, and moves `offset` past it.
std::optional<NameView> read_compressed_name(ByteView packet, size_t& offset, NameBuffer& buffer);

}  // namespace trihop::wire
