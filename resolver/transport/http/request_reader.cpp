#include "resolver/transport/http/request_reader.h"

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <charconv>

#include "resolver/transport/http/limits.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

namespace beast = boost::beast::http;

std::string_view to_view(boost::beast::string_view text) {
  return {text.data(), text.size()};
}

/// Removes and returns what precedes the separator, or everything. The separator goes too.
std::string_view take_part(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

/// A percent sign that starts no escape stands for itself.
std::string unescape(std::string_view text, char meaning_of_plus) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char* next = text.data() + at + 1;
    std::uint8_t byte = 0;
    if (text[at] == '%' && text.size() - at > 2 && std::from_chars(next, next + 2, byte, 16).ptr == next + 2) {
      plain += static_cast<char>(byte);
      at += 2;
    } else {
      plain += text[at] == '+' ? meaning_of_plus : text[at];
    }
  }
  return plain;
}

/// It splits before it decodes, since a zone's name may have a slash in it (RFC 2317).
void read_target(std::string_view target, Request& request) {
  std::string_view path = take_part(target, '?');
  // The absolute form of RFC 9112 3.2.2.
  if (const std::size_t scheme_end = path.find("://"); !path.starts_with('/') && scheme_end != std::string_view::npos) {
    path.remove_prefix(scheme_end + 3);
    take_part(path, '/');
  }
  while (!path.empty()) {
    if (const std::string_view part = take_part(path, '/'); !part.empty()) {
      request.path.push_back(unescape(part, '+'));
    }
  }
  while (!target.empty()) {
    if (std::string_view pair = take_part(target, '&'); !pair.empty()) {
      const std::string_view name = take_part(pair, '=');
      request.query.emplace(unescape(name, ' '), unescape(pair, ' '));
    }
  }
}

/// RFC 9112 6.1 and 6.3. Versions of Beast differ in what they let pass, so this rests on none of them.
bool length_is_in_doubt(const beast::request<beast::string_body>& head) {
  const auto [first, end] = head.equal_range(beast::field::content_length);
  for (auto length = first; length != end; ++length) {
    if (length->value() != first->value() || !wire::parse_integer<std::uint64_t>(to_view(length->value()))) {
      return true;
    }
  }
  const std::size_t codings = head.count(beast::field::transfer_encoding);
  return codings > 0 && (codings > 1 || first != end || head.version() < 11 ||
                         !wire::equal_ignoring_case(to_view(head[beast::field::transfer_encoding]), "chunked"));
}

tl::unexpected<Response> doubtful_length() {
  return tl::unexpected(error_response(
      Status::bad_request,
      "the length of the body is in doubt; give one Content-Length, or in HTTP/1.1 only Transfer-Encoding: chunked"));
}

}  // namespace

struct RequestReader::Parser : beast::request_parser<beast::string_body> {};

RequestReader::RequestReader() : parser_(std::make_unique<Parser>()) {
  parser_->header_limit(max_head_size);
  parser_->body_limit(UINT64_MAX);
}

RequestReader::~RequestReader() = default;

tl::expected<std::size_t, Response> RequestReader::take(std::string_view input) {
  const bool had_head = has_head();
  // Some clients end a body with a line break that they do not count (RFC 9112 2.2).
  const std::size_t blanks = parser_->got_some() ? 0 : std::min(input.find_first_not_of("\r\n"), input.size());
  input.remove_prefix(blanks);
  if (input.empty()) {
    return blanks;
  }
  boost::beast::error_code error;
  const std::size_t taken = blanks + parser_->put(boost::asio::const_buffer(input.data(), input.size()), error);
  // Beast waits for the end of a chunk's first line, or of the trailer, however far off that is.
  if (error == beast::error::need_more && input.size() <= max_head_size) {
    return taken;
  }
  if (error && had_head) {
    return tl::unexpected(malformed_body());
  }
  if (error == beast::error::bad_content_length || error == beast::error::bad_transfer_encoding) {
    return doubtful_length();
  }
  if (error) {
    return tl::unexpected(
        error_response(Status::bad_request,
                       fmt::format("this is not an HTTP request with a head of at most {} KiB", max_head_size >> 10)));
  }
  if (!had_head && has_head()) {
    return read_head().map([taken] { return taken; });
  }
  return taken;
}

bool RequestReader::has_head() const {
  return parser_->is_header_done();
}

bool RequestReader::is_whole() const {
  return parser_->is_done();
}

std::string& RequestReader::body() {
  return parser_->get().body();
}

tl::expected<void, Response> RequestReader::read_head() {
  const beast::request<beast::string_body>& head = parser_->get();
  if (head.target().size() > max_target_size) {
    return tl::unexpected(error_response(Status::target_too_long,
                                         fmt::format("the path and query may have {} KiB", max_target_size >> 10)));
  }
  if (length_is_in_doubt(head)) {
    return doubtful_length();
  }
  framing_.wants_head_only = head.method() == beast::verb::head;
  framing_.keeps_alive = parser_->keep_alive();
  framing_.takes_chunks = head.version() >= 11;
  framing_.expects_continue =
      head.version() >= 11 && wire::equal_ignoring_case(to_view(head[beast::field::expect]), "100-continue");
  if (!parser_->chunked()) {
    framing_.body_size = parser_->content_length().value_or(0);
  }
  request_.method = framing_.wants_head_only ? "GET" : to_view(head.method_string());
  request_.authorization = to_view(head[beast::field::authorization]);
  request_.has_body = framing_.body_size != 0;
  read_target(to_view(head.target()), request_);
  return {};
}

Response malformed_body() {
  return error_response(Status::bad_request, "the body is malformed, cut short or too slow");
}

}  // namespace trihop::resolver::http
