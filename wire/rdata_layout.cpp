#include "wire/rdata_layout.h"

#include <array>

namespace trihop::wire {
namespace {

template <Field... Fields>
constexpr std::array<Field, sizeof...(Fields)> fields = {Fields...};

}  // namespace

std::span<const Field> rdata_layout(RrType rr_type) {
  using enum Field;
  switch (rr_type) {
    case RrType::a:
      return fields<ipv4>;
    case RrType::aaaa:
      return fields<ipv6>;
    case RrType::ns:
    case RrType::md:
    case RrType::mf:
    case RrType::cname:
    case RrType::mb:
    case RrType::mg:
    case RrType::mr:
    case RrType::ptr:
      return fields<compressible_name>;
    case RrType::soa:
      return fields<compressible_name, compressible_name, u32, duration, duration, duration, duration>;
    case RrType::mx:
      return fields<u16, compressible_name>;
    case RrType::minfo:
      return fields<compressible_name, compressible_name>;
    case RrType::txt:
    case RrType::spf:
    case RrType::ninfo:
    case RrType::avc:
    case RrType::resinfo:
    case RrType::wallet:
      return fields<strings>;
    case RrType::wks:
      return fields<ipv4, services>;
    case RrType::hinfo:
      return fields<string, string>;
    case RrType::rp:
      return fields<folded_name, folded_name>;
    case RrType::afsdb:
    case RrType::rt:
    case RrType::kx:
      return fields<u16, folded_name>;
    case RrType::x25:
      return fields<string>;
    case RrType::isdn:
      return fields<string, optional_string>;
    case RrType::nsap:
      return fields<nsap>;
    case RrType::nsap_ptr:
    case RrType::dname:
      return fields<folded_name>;
    case RrType::sig:
    case RrType::rrsig:
      return fields<type, algorithm, u8, duration, timestamp, timestamp, u16, folded_name, base64>;
    case RrType::key:
      return fields<u16, u8, algorithm, optional_base64>;
    case RrType::dnskey:
    case RrType::cdnskey:
    case RrType::rkey:
      return fields<u16, u8, algorithm, base64>;
    case RrType::px:
      return fields<u16, folded_name, folded_name>;
    case RrType::gpos:
      return fields<string, string, string>;
    case RrType::loc:
      return fields<location>;
    case RrType::nxt:
      return fields<folded_name, short_type_bitmap>;
    case RrType::eid:
    case RrType::nimloc:
      return fields<hex>;
    case RrType::srv:
      return fields<u16, u16, u16, folded_name>;
    case RrType::atma:
      return fields<atm_address>;
    case RrType::naptr:
      return fields<u16, u16, string, string, string, folded_name>;
    case RrType::cert:
      return fields<certificate_type, u16, algorithm, base64>;
    case RrType::sink:
      return fields<u8, u8, u8, optional_base64>;
    case RrType::apl:
      return fields<address_prefixes>;
    case RrType::ds:
    case RrType::cds:
    case RrType::ta:
    case RrType::dlv:
      return fields<u16, algorithm, u8, hex>;
    case RrType::sshfp:
      return fields<u8, u8, hex>;
    case RrType::ipseckey:
      return fields<u8, ipsec_gateway, optional_base64>;
    case RrType::nsec:
      return fields<exact_name, type_bitmap>;
    case RrType::dhcid:
    case RrType::openpgpkey:
      return fields<base64>;
    case RrType::nsec3:
      return fields<u8, u8, u16, salt, hashed_name, type_bitmap>;
    case RrType::nsec3param:
      return fields<u8, u8, u16, salt>;
    case RrType::tlsa:
    case RrType::smimea:
      return fields<u8, u8, u8, hex>;
    case RrType::hip:
      return fields<host_identity, rendezvous_servers>;
    case RrType::talink:
      return fields<exact_name, exact_name>;
    case RrType::csync:
      return fields<u32, u16, type_bitmap>;
    case RrType::zonemd:
      return fields<u32, u8, u8, hex>;
    case RrType::svcb:
    case RrType::https:
      return fields<u16, exact_name, service_parameters>;
    case RrType::dsync:
      return fields<type, sync_scheme, u16, exact_name>;
    case RrType::nid:
    case RrType::l64:
      return fields<u16, ilnp64>;
    case RrType::l32:
      return fields<u16, ipv4>;
    case RrType::lp:
      return fields<u16, exact_name>;
    case RrType::eui48:
      return fields<eui48>;
    case RrType::eui64:
      return fields<eui64>;
    case RrType::uri:
      return fields<u16, u16, text>;
    case RrType::caa:
      return fields<u8, tag, text>;
    case RrType::doa:
      return fields<u32, u32, u8, string, optional_base64>;
    case RrType::amtrelay:
      return fields<u8, amt_relay>;
    default:
      return fields<opaque>;
  }
}

}  // namespace trihop::wire
