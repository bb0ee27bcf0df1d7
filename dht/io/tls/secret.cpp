#include "dht/io/tls/secret.h"

#include <grp.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "dht/bytes.h"
#include "dht/io/file.h"
#include "dht/io/system_random.h"
#include "dht/runtime/log.h"

namespace trihop::dht {
namespace {

constexpr std::size_t new_secret_size = 32;

/// Whoever records one handshake can try guesses offline, so a password will not do: this is 128 bits in hex.
constexpr std::size_t min_secret_length = 32;

/// Anything larger is some other file.
constexpr std::size_t max_secret_file_size = 4096;

std::string own_group() {
  const group* entry = ::getgrgid(::getegid());
  return entry != nullptr ? entry->gr_name : std::to_string(::getegid());
}

}  // namespace

Result<> write_secret_file(const std::string& path) {
  Bytes secret(new_secret_size);
  SystemRandom().fill(secret);
  return write_private_file(path, to_hex(secret) + "\n");
}

Result<std::string> read_secret_file(const std::string& path) {
  constexpr std::string_view cure = "Copy the cluster's secret there, or make a new one with `trihop secret FILE`";
  if (::access(path.c_str(), R_OK) != 0 && errno == EACCES) {
    return failure("this user may not read the secret in {0}. As root, run `chgrp {1} {0} && chmod 640 {0}`", path,
                   own_group());
  }
  Result<std::string> secret = read_file(path, max_secret_file_size);
  if (!secret) {
    return failure("{}. {}", secret.error(), cure);
  }
  constexpr std::string_view white_space = " \t\r\n";
  secret->erase(secret->find_last_not_of(white_space) + 1);
  secret->erase(0, secret->find_first_not_of(white_space));
  if (secret->size() < min_secret_length) {
    return failure("the secret in {} is shorter than {} characters. {}", path, min_secret_length, cure);
  }
  if (struct stat status{}; ::stat(path.c_str(), &status) == 0 && (status.st_mode & S_IROTH) != 0) {
    log::warning("every user of this machine can read the secret in {}; run `chmod o-r` on it", path);
  }
  return secret;
}

}  // namespace trihop::dht
