#include "resolver/transport/http/exchange.h"

#include <nlohmann/json.hpp>

#include "resolver/admin/request.h"

namespace trihop::resolver::http {

Response error_response(Status status, std::string_view message) {
  return {status, std::string(json_type), admin::to_text({{"error", message}}) + "\n"};
}

Response wrong_method(std::string allowed) {
  Response response = error_response(Status::method_not_allowed, "this path takes only " + allowed);
  response.headers["Allow"] = std::move(allowed);
  return response;
}

}  // namespace trihop::resolver::http
