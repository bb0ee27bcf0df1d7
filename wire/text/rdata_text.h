#pragma once

#include <string>
#include <vector>

#include "wire/name.h"
#include "wire/text/tokenizer.h"
#include "wire/types.h"

/// Record data to and from the text of master files. Whatever is printed reads back as the same bytes.
namespace trihop::wire {

/// Replaces `rdata` with the wire form of `tokens`, which are in the type's own form or in RFC 3597's. The result
/// passes check_rdata. What is legal but doubtful is added to `warnings`. For common types it does not allocate.
Result<> parse_rdata_tokens(RrType type, Tokens tokens, NameView origin, Bytes& rdata,
                            std::vector<std::string>& warnings);

/// parse_name, except that Unicode labels become their xn-- form, with a warning that says so.
Result<NameView> parse_name_token(std::string_view text, NameView origin, NameBuffer& buffer,
                                  std::vector<std::string>& warnings);

/// On one line, in ASCII, with absolute names. Unknown types and malformed data get RFC 3597's form.
void append_rdata_text(std::string& out, RrType type, ByteView rdata);

/// Of an address of 4 or 16 bytes.
std::string address_text(ByteView address);
/// In double quotes, with escapes.
void append_quoted(std::string& out, ByteView bytes);

}  // namespace trihop::wire
