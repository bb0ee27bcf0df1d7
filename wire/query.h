#pragma once

#include "wire/edns.h"
#include "wire/header.h"
#include "wire/name.h"

namespace trihop::wire {

/// What a server should do with a request (RFC 8906, RFC 6891).
enum class Verdict : uint8_t {
  /// A well-formed QUERY, NOTIFY or UPDATE with one question. Its class and type are the caller's to judge.
  ok,
  /// A response, or less than a header: send nothing.
  drop,
  formerr,
  notimp,
  badvers,
  /// A QUERY with no question, which asks only for a server cookie (RFC 7873 5.4): answer NOERROR.
  cookie_only,
};

/// What the query path needs of a request. Its views point into the packet. After a verdict other than ok, it holds
/// what could be read: the response should repeat the question if has_question(), and carry OPT if has_edns.
struct Query {
  Header header;

  NameView name;
  RrType type{};
  RrClass rr_class{};
  /// Where the question ends; header_size if there is none.
  uint16_t question_end = header_size;

  bool has_edns = false;
  bool dnssec_ok = false;
  uint8_t edns_version = 0;
  /// What the client takes over UDP; never below min_udp_size.
  uint16_t udp_size = min_udp_size;
  bool wants_nsid = false;
  bool wants_padding = false;
  bool wants_keepalive = false;
  bool wants_expire = false;
  /// Empty, or the client's 8 bytes followed by none or 8 to 32 of a server's.
  ByteView cookie;

  /// Where the TSIG record starts; 0 if there is none.
  uint16_t tsig_offset = 0;

  bool has_question() const { return question_end > header_size; }
};

/// Overwrites `query`. It does not allocate, and its time is linear in the packet's size.
Verdict parse_query(ByteView packet, Query& query);

/// The response code that a verdict calls for.
constexpr Rcode to_rcode(Verdict verdict) {
  switch (verdict) {
    case Verdict::formerr:
      return Rcode::formerr;
    case Verdict::notimp:
      return Rcode::notimp;
    case Verdict::badvers:
      return Rcode::badvers;
    default:
      return Rcode::noerror;
  }
}

}  // namespace trihop::wire
