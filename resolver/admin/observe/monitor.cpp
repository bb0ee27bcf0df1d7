#include "resolver/admin/observe/monitor.h"

#include <nlohmann/json.hpp>

#include "resolver/admin/observe/activity_service.h"
#include "resolver/admin/observe/cluster_news.h"
#include "resolver/admin/observe/metrics.h"
#include "resolver/admin/observe/query_log.h"
#include "resolver/admin/observe/shared_survey.h"
#include "resolver/node/node.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/transport/listeners.h"

namespace trihop::resolver::observe {

struct Monitor::Watched {
  Watched(dht::Clock& clock, Node& watched_node, Listeners& watched_listeners, const QueryLog* log)
      : node(watched_node),
        listeners(watched_listeners),
        query_log(log),
        recorder(clock.now()),
        service(node.cluster().messenger(), node.cluster().consensus().roster, recorder),
        status(clock, [this] { return node.status().survey(); }),
        query_log_problem(node.status().problems().add([this] { return query_log_problems(); })),
        recording(clock) {
    recording.spawn(record(clock));
  }

  dht::Task<> record(dht::Clock& clock) {
    while (true) {
      co_await clock.sleep(std::chrono::seconds(1));
      listeners.drain_names([this](wire::NameView name, uint64_t queries) { recorder.note_name(name, queries); });
      recorder.end_second(clock.now(), listeners.counts());
      log_news();
    }
  }

  void log_news() {
    const ClusterOutlook before = std::exchange(outlook, ClusterOutlook::of(node));
    for (const News& news : news_between(before, outlook)) {
      dht::log::at(news.level, "{}", news.text);
    }
  }

  std::vector<dht::Problem> query_log_problems() const {
    const std::optional<std::string> fault = query_log != nullptr ? query_log->fault() : std::nullopt;
    if (!fault) {
      return {};
    }
    return {problem_kind::query_log_failing.about(to_string(node.cluster().messenger().self().address), *fault,
                                                  "make the file of --query-log writable, and send the node SIGHUP")};
  }

  Node& node;
  Listeners& listeners;
  const QueryLog* query_log;
  ClusterOutlook outlook = ClusterOutlook::of(node);
  ActivityRecorder recorder;
  ActivityService service;
  SharedSurvey<ClusterStatus> status;
  ProblemSource query_log_problem;
  dht::Scope recording;
};

Monitor::Monitor(dht::Clock& clock, std::string version)
    : clock_(clock), version_(std::move(version)), started_at_(clock.unix_seconds()) {}

Monitor::~Monitor() = default;

void Monitor::watch(Node& node, Listeners& listeners, const QueryLog* query_log) {
  watched_ = std::make_unique<Watched>(clock_, node, listeners, query_log);
}

void Monitor::note_ready() {
  stage_ = std::max(stage_, Stage::ready);
}

void Monitor::note_stopping() {
  stage_ = Stage::stopping;
}

Health Monitor::health() const {
  if (stage_ == Stage::ready && watched_ && watched_->node.cluster().is_stalled()) {
    return {false, "stalled: this node cannot follow the cluster's latest decisions"};
  }
  if (stage_ == Stage::ready) {
    return {true, "ok"};
  }
  if (stage_ == Stage::stopping) {
    return {false, "stopping"};
  }
  return {false, watched_ ? "starting: loading zone files" : "starting: opening the store and joining the cluster"};
}

dht::Task<std::string> Monitor::metrics() {
  std::optional<ClusterStatus> status;
  if (watched_) {
    status = co_await watched_->status.get();
  }
  Exposition out;
  out.gauge("trihop_build_info", "Always 1, with the release as a label.").sample(1, {{"version", version_}});
  out.gauge("trihop_healthy", "1 while /healthz says that the node answers queries.").sample(health().is_healthy);
  if (status) {
    write_query_metrics(out, watched_->listeners.counts());
    write_node_metrics(out, watched_->node);
    write_cluster_metrics(out, *status);
    const QueryLog::Counts logged = watched_->query_log != nullptr ? watched_->query_log->counts() : QueryLog::Counts();
    out.counter("trihop_query_log_lines_total", "Lines of the query log, by whether they could be written.")
        .sample(logged.written, {{"outcome", "written"}})
        .sample(logged.dropped, {{"outcome", "dropped"}});
  }
  write_process_metrics(out, started_at_);
  co_return out.take();
}

admin::Reply Monitor::activity() {
  if (!watched_) {
    co_return dht::failure("the node is still starting");
  }
  const ClusterActivity activity = co_await watched_->service.survey();
  co_return activity_json(activity);
}

}  // namespace trihop::resolver::observe
