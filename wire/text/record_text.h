#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "wire/record.h"
#include "wire/text/tokenizer.h"

/// Whole records to and from the text of master files.
namespace trihop::wire {

/// One record: "OWNER [TTL] [CLASS] TYPE DATA". With class ANY or NONE, as in an UPDATE, the data may be left out.
Result<Record> parse_record(std::string_view text, NameView origin = {}, uint32_t default_ttl = 3600);
/// Just the DATA.
Result<Bytes> parse_rdata(RrType type, std::string_view text, NameView origin = {});

/// "www.example.com. 300 IN A 192.0.2.1", with no line end.
std::string to_text(const RecordView& record);
void append_text(std::string& out, const RecordView& record, char separator = ' ');
std::string rdata_text(RrType type, ByteView rdata);

/// What stands between a record's owner and its data.
struct RecordHead {
  std::optional<uint32_t> ttl;
  RrClass rr_class = RrClass::in;
  RrType type{};
  /// The tokens that follow.
  Tokens rdata;
};

/// Takes the TTL and the class in either order, and skips Windows DNS's [AGE:n] stamp.
Result<RecordHead> parse_record_head(Tokens tokens);

}  // namespace trihop::wire
