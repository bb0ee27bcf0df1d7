#include "dht/io/descriptor.h"

#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace trihop::dht {

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  const Descriptor replaced(std::exchange(number_, std::exchange(other.number_, -1)));
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    ::close(number_);
  }
}

bool Descriptor::set_option(int level, int option, int value) const {
  return ::setsockopt(number_, level, option, &value, sizeof value) == 0;
}

std::string last_system_error() {
  return std::generic_category().message(errno);
}

bool should_retry_later() {
  return errno == EAGAIN || errno == EINTR;
}

}  // namespace trihop::dht
