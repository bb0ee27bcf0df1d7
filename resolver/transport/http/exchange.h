#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "dht/result.h"
#include "dht/runtime/task.h"

namespace trihop::resolver::http {

enum class Status : std::uint16_t {
  ok = 200,
  bad_request = 400,
  unauthorised = 401,
  forbidden = 403,
  not_found = 404,
  method_not_allowed = 405,
  conflict = 409,
  too_large = 413,
  target_too_long = 414,
  unprocessable = 422,
  unavailable = 503,
};

/// The words after its number.
std::string_view reason_for(Status status);

inline constexpr std::string_view json_type = "application/json";

/// RFC 4027.
inline constexpr std::string_view master_file_type = "text/dns";

/// The head of a request. All its text is the client's, and may be any bytes.
struct Request {
  /// HEAD comes as GET.
  std::string method;

  /// The parts between slashes, each decoded.
  std::vector<std::string> path;

  std::multimap<std::string, std::string> query;
  std::string authorization;
  bool has_body = false;
};

struct Response {
  Status status = Status::ok;
  std::string content_type;
  std::string body;
  std::map<std::string, std::string> headers;
};

/// {"error": message}.
Response error_response(Status status, std::string_view message);

/// `allowed` lists the methods that the path takes.
Response wrong_method(std::string allowed);

/// One request, as its handler sees it.
class Exchange {
 public:
  virtual ~Exchange() = default;

  virtual const Request& request() const = 0;

  /// Nothing of the body is read before this is called, which may be once. A failure is the response to give.
  virtual dht::Task<tl::expected<std::string, Response>> read_body(std::size_t limit) = 0;

  /// Sends a piece of a long response with status 200, and waits while the client is behind. False if it has gone.
  /// From then on the handler's Response says only whether the pieces are complete: if not, the client sees them cut.
  virtual dht::Task<bool> stream(std::string_view content_type, std::string piece) = 0;
};

using Handler = std::function<dht::Task<Response>(Exchange&)>;

}  // namespace trihop::resolver::http
