#pragma once

#include <memory>
#include <optional>

#include "resolver/transport/http/exchange.h"

namespace trihop::resolver::http {

/// What the head of a request says about its body, and about how to respond.
struct Framing {
  bool wants_head_only = false;
  bool expects_continue = false;
  bool keeps_alive = false;

  /// False for HTTP/1.0.
  bool takes_chunks = false;

  /// Nothing if the body comes in chunks.
  std::optional<std::uint64_t> body_size;
};

/// Reads one HTTP/1.1 or 1.0 request from bytes as they arrive, with no I/O. Boost.Beast does the parsing, out of sight
/// because it is slow to compile.
class RequestReader {
 public:
  RequestReader();
  ~RequestReader();

  /// Takes what it can from the front of the input, but stops once at the end of the head, and returns how much that
  /// was. The rest must be offered again. A failure is the response to give, after which the connection must end.
  tl::expected<std::size_t, Response> take(std::string_view input);

  bool has_head() const;
  bool is_whole() const;

  /// These two need the head.
  const Request& request() const { return request_; }
  const Framing& framing() const { return framing_; }

  /// As far as it has come. The caller bounds it.
  std::string& body();

 private:
  struct Parser;

  tl::expected<void, Response> read_head();

  std::unique_ptr<Parser> parser_;
  Request request_;
  Framing framing_;
};

Response malformed_body();

}  // namespace trihop::resolver::http
