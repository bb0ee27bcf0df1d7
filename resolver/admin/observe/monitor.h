#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "dht/runtime/clock.h"
#include "resolver/admin/request.h"

namespace trihop::resolver {
class Listeners;
class Node;
}  // namespace trihop::resolver

namespace trihop::resolver::observe {

class QueryLog;

inline constexpr std::string_view metrics_content_type = "text/plain; version=0.0.4; charset=utf-8";

struct Health {
  bool is_healthy = false;
  /// One line for a person: "ok", or why queries should go elsewhere.
  std::string reason;
};

/// What an operator can see of a running node. It also logs changes in the cluster. All of it may be called from the
/// moment it is made, on the control thread. Destroy it before what it watches, and after every task that uses it.
class Monitor {
 public:
  Monitor(dht::Clock& clock, std::string version);
  ~Monitor();

  /// Call it once, when the listeners have started. `query_log` may be null.
  void watch(Node& node, Listeners& listeners, const QueryLog* query_log);
  void note_ready();
  void note_stopping();

  Health health() const;

  /// In Prometheus's text format. It asks the members at most about once a second, and waits for them as `status` does.
  dht::Task<std::string> metrics();

  /// Recent queries, at this node and in the whole cluster, as docs/monitoring.md describes. It waits at most half a
  /// second for the members, and asks them at most once a second. It fails only while the node is starting.
  admin::Reply activity();

 private:
  struct Watched;
  enum class Stage : uint8_t { starting, ready, stopping };

  dht::Clock& clock_;
  std::string version_;
  int64_t started_at_;
  Stage stage_ = Stage::starting;
  std::unique_ptr<Watched> watched_;
};

}  // namespace trihop::resolver::observe
