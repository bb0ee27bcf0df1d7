#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "dht/bytes.h"
#include "dht/result.h"
#include "dht/runtime/task.h"
#include "resolver/write/commit/failure.h"
#include "zonefile/diagnostics.h"

namespace trihop::resolver {
struct ApiToken;
}

namespace trihop::resolver::admin {

/// Keeps its members in the order they were added, which is the order for people to read.
using Json = nlohmann::ordered_json;

/// Never throws: bytes that are not UTF-8 are replaced.
std::string to_text(const Json& json, int indent = -1);

/// Whoever asked for an operation, by whatever transport.
class Caller {
 public:
  virtual ~Caller() = default;

  /// Such as "the user root", for the log.
  virtual std::string who() const = 0;

  /// Says how far long work has come. It may be called often: what the caller cannot keep up with is dropped.
  virtual void progress(std::string sentence) = 0;

  /// Streams a piece of a long reply, and waits while the caller is behind. False if the caller has gone.
  virtual dht::Task<bool> output(std::string piece) = 0;
};

/// One call of an operation. All of it lasts until the operation ends.
struct Request {
  std::string operation;

  /// An object.
  const Json& arguments;

  /// Bulk data, such as the bytes of a RecordList.
  std::vector<dht::Bytes> attachments;

  Caller& caller;

  /// Null on the admin socket, whose callers may do anything.
  const ApiToken* token = nullptr;

  // What an operation that fails may add to its message.
  Blame blame = Blame::call;
  std::vector<zonefile::Diagnostic> faults;

  tl::unexpected<std::string> fail(Blame why, std::string message) {
    blame = why;
    return tl::unexpected(std::move(message));
  }
  tl::unexpected<std::string> fail(Failure failure) { return fail(failure.blame, std::move(failure.message)); }
};

using Reply = dht::Task<dht::Result<Json>>;

}  // namespace trihop::resolver::admin
