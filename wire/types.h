#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "wire/result.h"

/// The numbers in IANA's DNS registries. Each enum may also hold values that have no name here.
namespace trihop::wire {

enum class RrType : uint16_t {
  a = 1,
  ns = 2,
  md = 3,
  mf = 4,
  cname = 5,
  soa = 6,
  mb = 7,
  mg = 8,
  mr = 9,
  null = 10,
  wks = 11,
  ptr = 12,
  hinfo = 13,
  minfo = 14,
  mx = 15,
  txt = 16,
  rp = 17,
  afsdb = 18,
  x25 = 19,
  isdn = 20,
  rt = 21,
  nsap = 22,
  nsap_ptr = 23,
  sig = 24,
  key = 25,
  px = 26,
  gpos = 27,
  aaaa = 28,
  loc = 29,
  nxt = 30,
  eid = 31,
  nimloc = 32,
  srv = 33,
  atma = 34,
  naptr = 35,
  kx = 36,
  cert = 37,
  a6 = 38,
  dname = 39,
  sink = 40,
  opt = 41,
  apl = 42,
  ds = 43,
  sshfp = 44,
  ipseckey = 45,
  rrsig = 46,
  nsec = 47,
  dnskey = 48,
  dhcid = 49,
  nsec3 = 50,
  nsec3param = 51,
  tlsa = 52,
  smimea = 53,
  hip = 55,
  ninfo = 56,
  rkey = 57,
  talink = 58,
  cds = 59,
  cdnskey = 60,
  openpgpkey = 61,
  csync = 62,
  zonemd = 63,
  svcb = 64,
  https = 65,
  dsync = 66,
  spf = 99,
  uinfo = 100,
  uid = 101,
  gid = 102,
  unspec = 103,
  nid = 104,
  l32 = 105,
  l64 = 106,
  lp = 107,
  eui48 = 108,
  eui64 = 109,
  tkey = 249,
  tsig = 250,
  ixfr = 251,
  axfr = 252,
  mailb = 253,
  maila = 254,
  any = 255,
  uri = 256,
  caa = 257,
  avc = 258,
  doa = 259,
  amtrelay = 260,
  resinfo = 261,
  wallet = 262,
  ta = 32768,
  dlv = 32769,
};

enum class RrClass : uint16_t { in = 1, ch = 3, hs = 4, none = 254, any = 255 };

enum class Opcode : uint8_t { query = 0, iquery = 1, status = 2, notify = 4, update = 5, dso = 6 };

/// Twelve bits: the header holds the low four, and the OPT record the rest.
enum class Rcode : uint16_t {
  noerror = 0,
  formerr = 1,
  servfail = 2,
  nxdomain = 3,
  notimp = 4,
  refused = 5,
  yxdomain = 6,
  yxrrset = 7,
  nxrrset = 8,
  notauth = 9,
  notzone = 10,
  badvers = 16,
  badcookie = 23,
};

/// Extended DNS Errors (RFC 8914).
enum class EdeCode : uint16_t {
  other = 0,
  stale_answer = 3,
  dnssec_bogus = 6,
  cached_error = 13,
  not_ready = 14,
  blocked = 15,
  prohibited = 18,
  stale_nxdomain_answer = 19,
  not_authoritative = 20,
  not_supported = 21,
  no_reachable_authority = 22,
  network_error = 23,
  invalid_data = 24,
};

/// Whether the type exists only in messages, as OPT, TSIG, AXFR and ANY do, and never in a zone (RFC 6895 3.1).
constexpr bool is_meta_type(RrType type) {
  const auto code = static_cast<uint16_t>(type);
  return code == 0 || type == RrType::opt || (code >= 128 && code <= 255);
}

/// The mnemonic, or a form such as TYPE65280 (RFC 3597).
std::string to_text(RrType type);
std::string to_text(RrClass rr_class);
std::string to_text(Opcode opcode);
std::string to_text(Rcode rcode);
std::string to_text(EdeCode code);

/// The reverse of to_text, in any letter case.
std::optional<RrType> parse_type(std::string_view text);
std::optional<RrClass> parse_class(std::string_view text);

}  // namespace trihop::wire

template <>
struct fmt::formatter<trihop::wire::RrType> : trihop::wire::TextFormatter {};
template <>
struct fmt::formatter<trihop::wire::RrClass> : trihop::wire::TextFormatter {};
template <>
struct fmt::formatter<trihop::wire::Opcode> : trihop::wire::TextFormatter {};
template <>
struct fmt::formatter<trihop::wire::Rcode> : trihop::wire::TextFormatter {};
