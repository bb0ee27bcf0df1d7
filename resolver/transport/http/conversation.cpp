// cpp-httplib parses requests and frames responses. Its own listener, thread pool and router are not used: they share
// a port that is in use, queue connections without limit, and cannot stop while a client keeps one open.

#include "resolver/transport/http/conversation.h"

#include "resolver/transport/http/bounded_stream.h"
#include "resolver/transport/http/limits.h"
#include "wire/ascii.h"

namespace trihop::resolver::http {
namespace {

/// Nothing is loaded from elsewhere or inline, and no other site may frame or read a response.
httplib::Headers protective_headers() {
  return {{"Content-Security-Policy",
           "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
           "frame-ancestors 'none'"},
          {"X-Content-Type-Options", "nosniff"},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"Referrer-Policy", "no-referrer"},
          {"Cache-Control", "no-store"}};
}

/// Removes and returns what precedes the separator, or everything. The separator goes too.
std::string take_part(std::string_view& text, char separator) {
  std::string part(text.substr(0, text.find(separator)));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

/// The library's own reading will not do. It decodes before it splits, though a zone's name may have a slash in it
/// (RFC 2317), and it drops part of a value such as v=spf1.
Request read_target(std::string_view target) {
  using httplib::detail::decode_url;
  Request request;
  const std::string path = take_part(target, '?');
  for (std::string_view rest = path; !rest.empty();) {
    if (const std::string part = take_part(rest, '/'); !part.empty()) {
      request.path.push_back(decode_url(part, false));
    }
  }
  while (!target.empty()) {
    if (const std::string pair = take_part(target, '&'); !pair.empty()) {
      std::string_view value = pair;
      const std::string name = take_part(value, '=');
      request.query.emplace(decode_url(name, true), decode_url(std::string(value), true));
    }
  }
  return request;
}

void copy_response(Response from, httplib::Response& to) {
  to.status = static_cast<int>(from.status);
  to.body = std::move(from.body);
  to.set_header("Content-Type", from.content_type);
  to.headers.insert(from.headers.begin(), from.headers.end());
}

class Conversation final : public httplib::Server {
 public:
  Conversation(Channel& channel, Baton& baton, Turn& turn) : stream_(channel), baton_(baton), turn_(turn) {
    // Without a listening socket the library takes itself to be stopping, and cuts streamed responses short.
    svr_sock_ = channel.socket();
    set_default_headers(protective_headers());
    set_keep_alive_timeout(head_timeout.count());
    set_keep_alive_max_count(max_requests);
    Post("/", [this](const httplib::Request&, httplib::Response& response, const httplib::ContentReader& body) {
      head_.is_parsed = true;
      follow_task(response, body);
    });
    set_error_handler(Handler([this](const httplib::Request&, httplib::Response& response) { on_error(response); }));
    set_post_routing_handler([this](const httplib::Request&, httplib::Response& response) { finish_head(response); });
  }

  void run() {
    bool is_closing = false;
    for (std::size_t count = 1; !is_closing; ++count) {
      head_ = {};
      stream_.expect_head();
      const auto prepare = [this](httplib::Request& request) { take_head(request); };
      const bool is_answered = process_request(stream_, count == max_requests, is_closing, prepare);
      abandon_pieces();
      if (is_answered && has_unread_input()) {
        stream_.discard_input();
      }
      is_closing |= !is_answered || has_unread_input() || stream_.has_failed() || count == max_requests;
    }
  }

 private:
  /// The library announces a number, so there has to be one.
  static constexpr std::size_t max_requests = 10'000;

  struct Head {
    bool is_parsed = false;
    bool wants_head_only = false;
    bool has_unread_body = false;
    bool is_chunked = false;
    bool expects_continue = false;
    std::uint64_t content_length = 0;
  };

  bool has_unread_input() const { return !head_.is_parsed || head_.has_unread_body; }

  /// Then leaves the library a bare POST to /, so that every request reaches the one handler with its body unread, and
  /// no form is parsed and nothing compressed or inflated.
  void take_head(httplib::Request& request) {
    head_.wants_head_only = request.method == "HEAD";
    head_.expects_continue = wire::equal_ignoring_case(request.get_header_value("Expect"), "100-continue");
    head_.content_length = request.get_header_value<std::uint64_t>("Content-Length");
    head_.is_chunked = request.has_header("Transfer-Encoding");
    head_.has_unread_body = head_.content_length != 0 || head_.is_chunked;
    turn_.request = read_target(request.target);
    turn_.request.method = head_.wants_head_only ? "GET" : request.method;
    turn_.request.authorization = request.get_header_value("Authorization");
    turn_.request.has_body = head_.has_unread_body;
    request.method = "POST";
    request.path = "/";
    for (const char* header : {"Expect", "Content-Type", "Content-Encoding", "Accept-Encoding"}) {
      request.headers.erase(header);
    }
    request_ = &request;
  }

  void follow_task(httplib::Response& response, const httplib::ContentReader& body) {
    bool has_task = baton_.lend();
    while (has_task && turn_.step == Turn::Step::read_body) {
      turn_.body = read_body(body, turn_.body_limit);
      has_task = baton_.lend();
    }
    if (!has_task) {
      return copy_response(error_response(Status::unavailable, "the node is stopping"), response);
    }
    if (turn_.step == Turn::Step::respond) {
      return copy_response(std::move(turn_.response), response);
    }
    response.set_chunked_content_provider(turn_.response.content_type,
                                          [this](std::size_t, httplib::DataSink& sink) { return send_piece(sink); });
  }

  tl::expected<std::string, Response> read_body(const httplib::ContentReader& reader, std::size_t limit) {
    std::string body;
    bool is_too_large = head_.content_length > limit;
    if (head_.has_unread_body && !is_too_large) {
      if (head_.expects_continue) {
        constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
        stream_.write(go_on.data(), go_on.size());
      }
      stream_.expect_body(limit);
      head_.has_unread_body = !reader([&](const char* bytes, std::size_t size) {
        is_too_large = body.size() + size > limit;
        body.append(bytes, is_too_large ? 0 : size);
        return !is_too_large;
      });
      // The library takes a chunk that overruns its size for the last, which would import half a zone.
      head_.has_unread_body |= head_.is_chunked && !stream_.is_after_blank_line();
    }
    if (is_too_large) {
      return tl::unexpected(error_response(Status::too_large, fmt::format("the body may have {} MiB", limit >> 20)));
    }
    if (head_.has_unread_body) {
      return tl::unexpected(error_response(Status::bad_request, "the body is malformed, cut short or too slow"));
    }
    return body;
  }

  bool send_piece(httplib::DataSink& sink) {
    const std::string& piece = turn_.response.body;
    turn_.is_piece_sent = piece.empty() || sink.write(piece.data(), piece.size());
    if (!turn_.is_piece_sent || !baton_.lend()) {
      return false;
    }
    if (turn_.step == Turn::Step::respond && turn_.response.status == Status::ok) {
      sink.done();
      return true;
    }
    return turn_.step == Turn::Step::send_piece;
  }

  /// Lets a handler end whose client has gone, or wanted only the head.
  void abandon_pieces() {
    turn_.is_piece_sent = false;
    while (turn_.step != Turn::Step::respond && baton_.lend()) {
    }
  }

  void on_error(httplib::Response& response) const {
    if (!head_.is_parsed) {
      const std::string message =
          fmt::format("this is not an HTTP request with a head of at most {} KiB, and lines of at most {} KiB",
                      max_head_size >> 10, CPPHTTPLIB_HEADER_MAX_LENGTH >> 10);
      copy_response(error_response(static_cast<Status>(response.status), message), response);
    }
  }

  void finish_head(httplib::Response& response) const {
    if (has_unread_input()) {
      response.headers.erase("Keep-Alive");
      response.headers.erase("Connection");
      response.set_header("Connection", "close");
    }
    if (head_.wants_head_only) {
      request_->method = "HEAD";
    }
  }

  BoundedStream stream_;
  Baton& baton_;
  Turn& turn_;
  Head head_;
  httplib::Request* request_ = nullptr;
};

}  // namespace

void converse(Channel& channel, Baton& baton, Turn& turn) {
  Conversation(channel, baton, turn).run();
}

}  // namespace trihop::resolver::http
