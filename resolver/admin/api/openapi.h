#pragma once

#include <string>

namespace trihop::resolver::http {

/// The API's description in OpenAPI 3.0, made from what the operations declare.
const std::string& openapi_text();

}  // namespace trihop::resolver::http
