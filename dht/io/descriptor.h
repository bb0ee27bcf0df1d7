#pragma once

#include <string>
#include <utility>

namespace trihop::dht {

/// Owns a file descriptor, or nothing.
class Descriptor {
 public:
  Descriptor() = default;

  /// Takes what a system call returned, so a negative number is nothing.
  explicit Descriptor(int number) : number_(number) {}

  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

  /// setsockopt, for an option that is a number.
  bool set_option(int level, int option, int value) const;

 private:
  int number_ = -1;
};

/// The system's words for errno.
std::string last_system_error();

/// Whether errno says only that the call should be made again later.
bool should_retry_later();

}  // namespace trihop::dht
