#include "resolver/admin/socket/local_user.h"

#include <fmt/core.h>
#include <pwd.h>
#include <sys/socket.h>

#include <array>
#include <cstdio>
#include <memory>

namespace trihop::resolver::admin {

std::string user_at(int socket) {
  ucred peer{};
  socklen_t size = sizeof peer;
  if (::getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) {
    return "an unknown user";
  }
  // Not getpwuid(), which may wait for a directory server, and that for this very node's answers.
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> users(std::fopen("/etc/passwd", "re"), std::fclose);
  std::array<char, 4096> line{};
  passwd entry{};
  for (passwd* found = nullptr; users && ::fgetpwent_r(users.get(), &entry, line.data(), line.size(), &found) == 0;) {
    if (entry.pw_uid == peer.uid) {
      return fmt::format("the user {}", entry.pw_name);
    }
  }
  return fmt::format("the user {}", peer.uid);
}

}  // namespace trihop::resolver::admin
