#pragma once

#include <string>

#include "dht/result.h"

namespace trihop::tools::cli {

/// How a command ended: the process's exit status, and what is left to tell the user.
struct Exit {
  static constexpr int failed = 1;
  static constexpr int wrong_call = 2;

  Exit() = default;
  Exit(int exit_status, std::string last_words = "") : status(exit_status), message(std::move(last_words)) {}
  Exit(tl::unexpected<std::string> failure) : Exit(failed, std::move(failure.value())) {}

  template <typename T>
  Exit(const dht::Result<T>& result) : Exit(result ? Exit() : Exit(failed, result.error())) {}

  int status = 0;
  std::string message;
};

}  // namespace trihop::tools::cli
