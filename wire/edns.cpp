#include "wire/edns.h"

namespace trihop::wire {

std::optional<ByteView> Edns::find(OptionCode code) const {
  for (const EdnsOption& option : options) {
    if (option.code == code) {
      return option.data;
    }
  }
  return std::nullopt;
}

void Edns::add_error(EdeCode code, std::string_view text) {
  Bytes data;
  append_u16(data, static_cast<uint16_t>(code));
  append(data, as_bytes(text));
  options.push_back({OptionCode::extended_error, std::move(data)});
}

std::vector<ExtendedError> Edns::errors() const {
  std::vector<ExtendedError> found;
  for (const EdnsOption& option : options) {
    if (option.code == OptionCode::extended_error && option.data.size() >= 2) {
      found.push_back(
          {static_cast<EdeCode>(load_u16(option.data.data())), std::string(as_text(option.data).substr(2))});
    }
  }
  return found;
}

size_t Edns::record_size() const {
  size_t size = empty_opt_size;
  for (const EdnsOption& option : options) {
    size += option_header_size + option.data.size();
  }
  return size;
}

void Edns::append_record(Bytes& out, Rcode rcode) const {
  out.push_back(0);
  append_u16(out, static_cast<uint16_t>(RrType::opt));
  append_u16(out, udp_size);
  out.push_back(static_cast<uint16_t>(rcode) >> 4);
  out.push_back(version);
  append_u16(out, dnssec_ok ? dnssec_ok_flag : 0);
  append_u16(out, record_size() - empty_opt_size);
  for (const EdnsOption& option : options) {
    append_u16(out, static_cast<uint16_t>(option.code));
    append_with_size(out, option.data);
  }
}

}  // namespace trihop::wire
