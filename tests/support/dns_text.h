#pragma once

#include <sstream>

#include "wire/message.h"
#include "wire/text/record_text.h"

namespace trihop::testing {

/// Reads "NAME TYPE", then any of +do, +edns and +rd. NAME is relative to `origin`.
inline wire::Message query_of(const std::string& text, wire::NameView origin = {}) {
  std::string name;
  std::string type;
  std::istringstream(text) >> name >> type;
  auto query = wire::Message::query(wire::Name::from_text(name, origin).value(), wire::parse_type(type).value(), 77);
  const auto has = [&text](const char* flag) { return text.find(flag) != std::string::npos; };
  query.header.rd = has("+rd");
  if (has("+do") || has("+edns")) {
    query.edns = wire::Edns{.dnssec_ok = has("+do")};
  }
  return query;
}

/// Such as "NOERROR aa | www A 10.0.0.1 | |": the code and flags, then the three sections. `origin` is left off names,
/// and records that prove things show only what tells them apart.
inline std::string summary_of(const wire::Message& response, const std::string& origin = "example.") {
  const wire::Header& header = response.header;
  std::string text =
      to_text(header.rcode) + (header.aa ? " aa" : "") + (header.tc ? " tc" : "") + (header.ra ? " ra" : "");
  for (const auto* section : {&response.answers, &response.authority, &response.additional}) {
    const char* separator = " ";
    text += " |";
    for (const wire::Record& record : *section) {
      std::string data = " " + wire::rdata_text(record.type, record.rdata);
      if (record.type == wire::RrType::rrsig) {
        data.resize(data.find(' ', 1));
      } else if (record.type == wire::RrType::soa) {
        data = fmt::format(" ttl={}", record.ttl);
      } else if (record.type == wire::RrType::nsec || record.type == wire::RrType::nsec3) {
        data.clear();
      }
      text += fmt::format("{}{} {}{}", std::exchange(separator, ", "), record.owner, record.type, data);
    }
  }
  for (size_t at = text.find(origin); at != std::string::npos; at = text.find(origin)) {
    const bool is_apex = text[at - 1] != '.';
    text.replace(is_apex ? at : at - 1, origin.size() + (is_apex ? 0 : 1), is_apex ? "@" : "");
  }
  return text;
}

}  // namespace trihop::testing
