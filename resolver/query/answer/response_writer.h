#pragma once

#include "resolver/query/answer/name_compressor.h"
#include "resolver/zone/format/rrset.h"
#include "wire/query.h"

namespace trihop::resolver {

/// Writes a response, all but its OPT and TSIG records, into the caller's buffer, without allocating. Sections are
/// filled in order.
class ResponseWriter {
 public:
  /// A state to return to.
  struct Mark {
    size_t size = 0;
    std::array<uint16_t, 4> counts{};
  };

  /// Repeats the question as it was asked, for which `buffer` must have room. `name` is its name in lower case.
  ResponseWriter(std::span<uint8_t> buffer, const wire::Query& query, wire::NameView name);

  wire::Header& header() { return header_; }

  /// Each returns false, and changes nothing, if the addition does not fit.
  bool add(wire::Section section, wire::NameView owner, StoredRrset rrset, uint32_t ttl_limit = UINT32_MAX);
  bool add(wire::Section section, const wire::RecordView& record);

  Mark mark() const { return state_; }
  void rewind(const Mark& mark);

  /// Leaves only the question, and sets TC.
  void truncate();

  /// Stores the header, and returns the size of the message.
  size_t finish();

 private:
  bool write_record(const wire::RecordView& record);
  bool write_rdata(wire::RrType type, wire::ByteView rdata);
  bool write_name(wire::NameView name);
  bool write_bytes(wire::ByteView bytes);

  std::span<uint8_t> buffer_;
  wire::Header header_;
  Mark after_question_;
  Mark state_;
  NameCompressor compressor_;
};

}  // namespace trihop::resolver
