#pragma once

#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "dht/result.h"
#include "dht/runtime/log.h"
#include "resolver/query/pipeline/handlers.h"

namespace trihop::resolver::observe {

struct QueryLogOptions {
  /// A file to append to, or "-" for standard output. Empty for no log.
  std::string path;
  dht::log::Format format = dht::log::Format::text;
};

/// Writes a line for each response. A query thread only copies a few fields to a ring of its own, and a thread of the
/// log's does the rest. When that falls behind, or cannot write, lines are dropped and counted.
class QueryLog final : public QueryObserver {
 public:
  /// For each query thread: about 14,000 lines.
  static constexpr size_t ring_bytes = 1 << 20;

  /// How long the last lines may hold up a stop.
  static constexpr dht::Duration stop_patience = std::chrono::milliseconds(500);

  struct Counts {
    uint64_t written = 0;
    uint64_t dropped = 0;
  };

  static dht::Result<std::unique_ptr<QueryLog>> open(QueryLogOptions options, size_t query_threads);

  /// Writes what is left, if it can. The query threads must have stopped.
  ~QueryLog() override;

  void observe(size_t thread, const DnsClient& client, wire::ByteView response, wire::Rcode rcode) override;

  /// Soon goes on in a new file, if the old one was renamed. It does not wait.
  void reopen();

  Counts counts() const;

  /// Why the latest write failed, or else the latest reopening, if it did.
  std::optional<std::string> fault() const;

 private:
  class Writer;

  explicit QueryLog(std::shared_ptr<Writer> writer);

  /// Shared with the thread, which is left behind if it is stuck in a write.
  std::shared_ptr<Writer> writer_;
  std::thread thread_;
};

}  // namespace trihop::resolver::observe
