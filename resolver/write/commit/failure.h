#pragma once

#include <cstdint>

#include "dht/result.h"

namespace trihop::resolver {

/// Why something that was asked for has failed, for callers that have a code for it.
enum class Blame : std::uint8_t {
  /// It is wrong, or against the rules.
  call,
  /// The caller may not do that.
  rights,
  /// What it names does not exist.
  absence,
  /// The zone has changed in a way that the caller should see first.
  conflict,
  /// The master file has faults.
  file,
  /// Nodes or disks are out of reach, or too busy.
  cluster,
};

struct Failure {
  Blame blame = Blame::call;
  std::string message;
};

inline tl::unexpected<Failure> blamed_on(Blame blame, std::string message) {
  return tl::unexpected(Failure{blame, std::move(message)});
}

/// For callers that need only the message.
template <typename T>
dht::Result<T> without_blame(tl::expected<T, Failure> outcome) {
  return std::move(outcome).map_error([](Failure failure) { return std::move(failure.message); });
}

}  // namespace trihop::resolver
