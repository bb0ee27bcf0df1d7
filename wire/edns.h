#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wire/bytes.h"
#include "wire/types.h"

/// EDNS(0), RFC 6891.
namespace trihop::wire {

/// Every client takes this much over UDP.
inline constexpr uint16_t min_udp_size = 512;
/// Fits the smallest IPv6 MTU, so it is never fragmented.
inline constexpr uint16_t default_udp_size = 1232;
/// An OPT record with no options, and what each option adds before its data.
inline constexpr size_t empty_opt_size = 11;
inline constexpr size_t option_header_size = 4;
/// Among the flags in the low half of an OPT record's TTL.
inline constexpr uint16_t dnssec_ok_flag = 0x8000;
inline constexpr size_t client_cookie_size = 8;

enum class OptionCode : uint16_t {
  nsid = 3,
  client_subnet = 8,
  expire = 9,
  cookie = 10,
  keepalive = 11,
  padding = 12,
  extended_error = 15,
};

/// Calls `visit(OptionCode, ByteView)` on each option in an OPT record's data. Returns false if one is cut short.
template <typename Visitor>
bool for_each_option(ByteView rdata, Visitor&& visit) {
  while (rdata.size() >= option_header_size && rdata.size() >= option_header_size + load_u16(&rdata[2])) {
    const ByteView data = rdata.subspan(option_header_size, load_u16(&rdata[2]));
    visit(static_cast<OptionCode>(load_u16(rdata.data())), data);
    rdata = rdata.subspan(option_header_size + data.size());
  }
  return rdata.empty();
}

struct EdnsOption {
  OptionCode code{};
  Bytes data;

  bool operator==(const EdnsOption&) const = default;
};

/// RFC 8914.
struct ExtendedError {
  EdeCode code = EdeCode::other;
  std::string text;

  bool operator==(const ExtendedError&) const = default;
};

/// What an OPT record says, apart from the response code's upper bits.
struct Edns {
  uint16_t udp_size = default_udp_size;
  uint8_t version = 0;
  bool dnssec_ok = false;
  std::vector<EdnsOption> options;

  /// The data of the first option with this code.
  std::optional<ByteView> find(OptionCode code) const;
  void add_error(EdeCode code, std::string_view text = {});
  std::vector<ExtendedError> errors() const;

  /// The size of the whole OPT record.
  size_t record_size() const;
  void append_record(Bytes& out, Rcode rcode) const;

  bool operator==(const Edns&) const = default;
};

}  // namespace trihop::wire
