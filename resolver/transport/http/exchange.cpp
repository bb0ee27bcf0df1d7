#include "resolver/transport/http/exchange.h"

#include "dht/runtime/json_string.h"

namespace trihop::resolver::http {

std::string_view reason_for(Status status) {
  switch (status) {
    case Status::ok:
      return "OK";
    case Status::bad_request:
      return "Bad Request";
    case Status::unauthorised:
      return "Unauthorized";
    case Status::forbidden:
      return "Forbidden";
    case Status::not_found:
      return "Not Found";
    case Status::method_not_allowed:
      return "Method Not Allowed";
    case Status::conflict:
      return "Conflict";
    case Status::too_large:
      return "Content Too Large";
    case Status::target_too_long:
      return "URI Too Long";
    case Status::unprocessable:
      return "Unprocessable Content";
    case Status::unavailable:
      break;
  }
  return "Service Unavailable";
}

Response error_response(Status status, std::string_view message) {
  return {status, std::string(json_type), fmt::format("{{\"error\":{}}}\n", dht::as_json_string(message))};
}

Response wrong_method(std::string allowed) {
  Response response = error_response(Status::method_not_allowed, "this path takes only " + allowed);
  response.headers["Allow"] = std::move(allowed);
  return response;
}

}  // namespace trihop::resolver::http
