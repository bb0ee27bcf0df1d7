#include "resolver/query/pipeline/envelope.h"

namespace trihop::resolver {
namespace {

/// RFC 8467 4.1.
constexpr size_t padding_block_size = 468;

/// Appends options to a message, leaving out any that would take it past its limit.
struct OptionAppender {
  /// Where the option's data goes, or null.
  uint8_t* begin(wire::OptionCode code, size_t data_size) {
    if (size + wire::option_header_size + data_size > limit) {
      return nullptr;
    }
    uint8_t* option = message + size;
    wire::store_u16(option, static_cast<uint16_t>(code));
    wire::store_u16(option + 2, data_size);
    size += wire::option_header_size + data_size;
    return option + wire::option_header_size;
  }

  void add(wire::OptionCode code, wire::ByteView data) {
    if (uint8_t* at = begin(code, data.size())) {
      std::copy(data.begin(), data.end(), at);
    }
  }

  void add_number(wire::OptionCode code, uint16_t number, std::string_view text = {}) {
    if (uint8_t* at = begin(code, 2 + text.size())) {
      wire::store_u16(at, number);
      std::copy(text.begin(), text.end(), at + 2);
    }
  }

  void pad() {
    const size_t least = size + wire::option_header_size;
    const size_t padding = (padding_block_size - least % padding_block_size) % padding_block_size;
    if (uint8_t* at = begin(wire::OptionCode::padding, padding)) {
      std::fill_n(at, padding, 0);
    }
  }

  uint8_t* message;
  size_t size;
  size_t limit;
};

}  // namespace

Envelope::Envelope(const Triage& request, std::string_view nsid, CookieMaker& cookies, uint32_t now, size_t reserved)
    : request_(request),
      nsid_(request.query.wants_nsid ? nsid.substr(0, max_nsid_size) : std::string_view()),
      with_keepalive_(request.query.wants_keepalive && request.client.transport != Transport::udp) {
  const wire::Query& query = request.query;
  if (!query.cookie.empty()) {
    cookie_ = cookies.reply_to(query.cookie, request.client.address, now);
  }
  if (query.has_edns) {
    opt_size_ = wire::empty_opt_size + (cookie_ ? wire::option_header_size + cookie_->option.size() : 0) +
                (nsid_.empty() ? 0 : wire::option_header_size + nsid_.size()) +
                (with_keepalive_ ? wire::option_header_size + 2 : 0);
  }
  const size_t whole = request.client.transport == Transport::udp ? std::min(query.udp_size, wire::default_udp_size)
                                                                  : wire::max_message_size;
  limit_ = std::max(whole - std::min(whole, reserved), query.question_end + opt_size_);
}

Rejection Envelope::rejection() const {
  // RFC 7873 5.4.
  const bool has_bad_cookie = request_.verdict == wire::Verdict::cookie_only && !client_is_proven() &&
                              request_.query.cookie.size() > wire::client_cookie_size;
  return has_bad_cookie ? Rejection{wire::Rcode::badcookie} : request_.ruling.status.value_or(Rejection());
}

size_t Envelope::most_after_sealing(size_t size, const Rejection& status,
                                    std::span<const wire::EdnsOption> more) const {
  for (const wire::EdnsOption& option : more) {
    size += wire::option_header_size + option.data.size();
  }
  const size_t error_size = wire::option_header_size + 2 + status.detail.size();
  return size + opt_size_ + error_size + wire::option_header_size + padding_block_size;
}

size_t Envelope::seal(uint8_t* message, size_t size, const Rejection& status,
                      std::span<const wire::EdnsOption> more) const {
  if (!request_.query.has_edns) {
    return size;
  }
  OptionAppender options{message, size + wire::empty_opt_size, limit_};
  if (cookie_) {
    options.add(wire::OptionCode::cookie, cookie_->option);
  }
  if (!nsid_.empty()) {
    options.add(wire::OptionCode::nsid, wire::as_bytes(nsid_));
  }
  if (with_keepalive_) {
    options.add_number(wire::OptionCode::keepalive, stream_idle_timeout / std::chrono::milliseconds(100));
  }
  if (status.reason) {
    options.add_number(wire::OptionCode::extended_error, static_cast<uint16_t>(*status.reason), status.detail);
  }
  for (const wire::EdnsOption& option : more) {
    options.add(option.code, option.data);
  }
  if (request_.query.wants_padding && request_.client.transport == Transport::tls) {
    options.pad();
  }

  uint8_t* record = message + size;
  record[0] = 0;
  wire::store_u16(record + 1, static_cast<uint16_t>(wire::RrType::opt));
  wire::store_u16(record + 3, wire::default_udp_size);
  wire::store_u32(record + 5, static_cast<uint32_t>(status.rcode) >> 4 << 24 |
                                  (request_.query.dnssec_ok ? wire::dnssec_ok_flag : 0));
  wire::store_u16(record + 9, options.size - size - wire::empty_opt_size);
  uint8_t* additional_count = message + wire::count_offset(wire::Section::additional);
  wire::store_u16(additional_count, wire::load_u16(additional_count) + 1);
  return options.size;
}

}  // namespace trihop::resolver
