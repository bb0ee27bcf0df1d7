#pragma once

#include <string>

namespace trihop::resolver::admin {

/// Who is at the other end of a Unix socket, such as "the user root".
std::string user_at(int socket);

}  // namespace trihop::resolver::admin
