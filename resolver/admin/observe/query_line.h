#pragma once

#include <string>

#include "dht/runtime/log.h"
#include "resolver/query/pipeline/request.h"
#include "wire/header.h"

namespace trihop::resolver::observe {

/// What the query log says of one response, but for the name.
struct LoggedQuery {
  int64_t unix_milliseconds = 0;
  DnsClient client;
  wire::Opcode opcode{};
  wire::Rcode rcode{};
  bool is_truncated = false;
  bool has_question = false;
  wire::RrType type{};
  wire::RrClass rr_class{};
  /// Zero for a zone transfer of several messages.
  uint16_t response_size = 0;
};

/// Fills in what the response tells, and returns the name in its question, which points into it.
wire::NameView read_response(wire::ByteView response, LoggedQuery& query);

/// Appends one line of printable ASCII, whatever bytes the name has.
void append_query_line(std::string& out, const LoggedQuery& query, wire::NameView name, dht::log::Format format);

}  // namespace trihop::resolver::observe
