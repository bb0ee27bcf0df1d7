#include "resolver/admin/observe/query_line.h"

#include <ctime>
#include <iterator>

#include "resolver/transport/query_counts.h"

namespace trihop::resolver::observe {
namespace {

/// RFC 3339, in UTC.
std::string time_text(int64_t unix_milliseconds) {
  const std::time_t seconds = unix_milliseconds / 1000;
  std::tm parts{};
  ::gmtime_r(&seconds, &parts);
  return fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}Z", parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                     parts.tm_hour, parts.tm_min, parts.tm_sec, unix_milliseconds % 1000);
}

void append_text_line(std::string& out, const LoggedQuery& query, wire::NameView name) {
  const auto end = std::back_inserter(out);
  fmt::format_to(end, "{} {} {} {} ", time_text(query.unix_milliseconds), to_string(query.client.address),
                 to_text(query.client.transport), query.opcode);
  if (query.has_question) {
    fmt::format_to(end, "{} {} {}", name, query.rr_class, query.type);
  } else {
    out += "- - -";
  }
  fmt::format_to(end, " {} {}{}\n", query.rcode, query.response_size, query.is_truncated ? " truncated" : "");
}

void append_json_line(std::string& out, const LoggedQuery& query, wire::NameView name) {
  const auto end = std::back_inserter(out);
  fmt::format_to(end, R"({{"time":"{}","client":"{}","port":{},"transport":"{}","opcode":"{}",)",
                 time_text(query.unix_milliseconds), query.client.address.host(), query.client.address.port,
                 to_text(query.client.transport), query.opcode);
  if (query.has_question) {
    out += R"("name":")";
    for (const char character : name.to_text()) {
      out.append(character == '"' || character == '\\' ? 1 : 0, '\\').push_back(character);
    }
    fmt::format_to(end, R"(","class":"{}","type":"{}",)", query.rr_class, query.type);
  } else {
    out += R"("name":null,"class":null,"type":null,)";
  }
  fmt::format_to(end, R"("rcode":"{}","size":{},"truncated":{}}})", query.rcode, query.response_size,
                 query.is_truncated);
  out += '\n';
}

}  // namespace

wire::NameView read_response(wire::ByteView response, LoggedQuery& query) {
  constexpr size_t question_count_offset = 4;
  constexpr size_t type_and_class_size = 4;
  const wire::Header header = wire::Header::load(response.data());
  query.opcode = header.opcode;
  query.is_truncated = header.tc;
  query.response_size = header.qr ? static_cast<uint16_t>(response.size()) : 0;
  const wire::ByteView question = response.subspan(wire::header_size);
  const std::optional<wire::NameView> name = wire::NameView::parse_prefix(question);
  query.has_question = wire::load_u16(&response[question_count_offset]) > 0 && name &&
                       name->size() + type_and_class_size <= question.size();
  if (!query.has_question) {
    return {};
  }
  query.type = static_cast<wire::RrType>(wire::load_u16(&question[name->size()]));
  query.rr_class = static_cast<wire::RrClass>(wire::load_u16(&question[name->size() + 2]));
  return *name;
}

void append_query_line(std::string& out, const LoggedQuery& query, wire::NameView name, dht::log::Format format) {
  (format == dht::log::Format::json ? append_json_line : append_text_line)(out, query, name);
}

}  // namespace trihop::resolver::observe
