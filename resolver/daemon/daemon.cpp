#include "resolver/daemon/daemon.h"

#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "dht/runtime/log.h"
#include "resolver/admin/api/site.h"
#include "resolver/admin/declaration/registry.h"
#include "resolver/admin/observe/monitor.h"
#include "resolver/admin/socket/server.h"
#include "resolver/daemon/folder_shelf.h"
#include "resolver/daemon/listening_check.h"
#include "resolver/daemon/memory_upkeep.h"
#include "resolver/daemon/platform.h"
#include "resolver/daemon/preload.h"
#include "resolver/daemon/process_limits.h"
#include "resolver/daemon/readiness_notice.h"
#include "resolver/daemon/zone_files.h"
#include "resolver/node/problem_kinds.h"
#include "resolver/query/recursion/forward/plain_upstream.h"
#include "resolver/transport/http/server.h"
#include "resolver/transport/socket_outside.h"

namespace trihop::resolver {
namespace {

/// How long admin calls in progress, and then writes to disk, may hold up a stop.
constexpr dht::Duration stop_patience = std::chrono::seconds(2);

/// The same for HTTP requests, whose clients may be far away or have stalled.
constexpr dht::Duration http_stop_patience = std::chrono::milliseconds(500);

/// A node that restarts needs no seed, and may itself be the server that should answer for their names.
constexpr dht::Duration seed_lookup_patience = std::chrono::seconds(1);

/// Fails only if no seed has an address.
dht::Result<std::vector<dht::Address>> look_up_seeds(const std::vector<dht::HostAndPort>& seeds) {
  std::vector<dht::Address> addresses;
  for (const dht::HostAndPort& seed : seeds) {
    const dht::Result<std::vector<dht::Address>> found = seed.resolve();
    if (found) {
      addresses.insert(addresses.end(), found->begin(), found->end());
    } else if (addresses.empty() && &seed == &seeds.back()) {
      return dht::failure("--join: {}", found.error());
    } else {
      dht::log::warning("--join: {}", found.error());
    }
  }
  return addresses;
}

class Daemon {
 public:
  Daemon(dht::EventLoop& loop, const ServeOptions& options, Platform& platform, dht::Descriptor admin_socket)
      : loop_(loop),
        options_(options),
        platform_(platform),
        outcome_(loop),
        ready_(loop),
        memory_has_changed_(loop),
        admin_(loop, std::move(admin_socket), [this](admin::Request& request) { return serve_admin(request); }),
        on_terminate_(loop, SIGTERM, [this] { stop(); }),
        on_interrupt_(loop, SIGINT, [this] { stop(); }),
        on_hang_up_(loop, SIGHUP, [this] { reload(); }),
        tasks_(loop) {}

  /// After run(): whether the node has stopped only to start again from its disk.
  bool is_to_restart() const { return is_to_restart_; }

  dht::Task<dht::Result<>> run() {
    const dht::Environment environment = platform_.environment();
    tasks_.spawn(start_and_serve());
    const dht::Result<> outcome = co_await outcome_.get();
    ready_.set(false);
    monitor_.note_stopping();
    co_await http_.drain(http_stop_patience);
    co_await admin_.drain(stop_patience);
    // Writes are applied in order, so an empty one waits for the others.
    const dht::Future<dht::Result<>> flushed = environment.disk.write({});
    co_await flushed.get_within(stop_patience);
    co_return outcome;
  }

 private:
  void stop() {
    is_to_restart_ = false;
    outcome_.set({});
  }

  dht::Task<> restart_when_due() {
    co_await node_->cluster().restart_due().get();
    is_to_restart_ = !outcome_.ready();
    outcome_.set({});
  }

  dht::Task<> start_and_serve() {
    const dht::Result<> started = co_await start();
    if (!started || outcome_.ready()) {
      outcome_.set(started);
      co_return;
    }
    for (const dht::Address& address : listeners_->options().addresses) {
      dht::log::info("answering on {}", to_string(address));
    }
    ready_.set(true);
    monitor_.note_ready();
    tell_systemd_of_readiness();
    if (is_reload_due_) {
      reload();
    }
    site_.open_api(*services_, [this] { memory_has_changed_.notify(); });
    tasks_.spawn(keep_memory_tidy(loop_, node_->environment().worker, node_->serving().blocks, memory_has_changed_));
    tasks_.spawn(preload());
    co_await zone_files_->keep_loading(memory_has_changed_);
  }

  dht::Task<> preload() {
    co_await preload_cache(*node_);
    memory_has_changed_.notify();
  }

  dht::Task<dht::Result<>> start() {
    const ListenOptions& listen = options_.listen;
    // The check comes second, so that it also finds a port that was given for both HTTP and DNS.
    const dht::Result<> can_listen =
        http_.listen(options_.http, listen.certificate_file, listen.key_file).and_then([&listen] {
          return check_listening_can_work(listen);
        });
    if (!can_listen) {
      co_return can_listen;
    }
    if (!options_.query_log.path.empty()) {
      auto query_log = observe::QueryLog::open(options_.query_log, options_.listen.threads);
      if (!query_log) {
        co_return tl::unexpected(query_log.error());
      }
      query_log_ = std::move(*query_log);
    }
    dht::Result<std::unique_ptr<Node>> node = co_await open_node();
    if (!node) {
      co_return tl::unexpected(node.error());
    }
    node_ = std::move(*node);
    tasks_.spawn(restart_when_due());
    if (outcome_.ready()) {
      co_return {};
    }
    node_->serving().nsid = options_.nsid;
    node_->serving().handlers.observer = query_log_.get();
    auto listeners = Listeners::start(loop_, node_->serving(), node_->responder(), options_.listen);
    if (!listeners) {
      co_return tl::unexpected(listeners.error());
    }
    listeners_ = std::move(*listeners);
    monitor_.watch(*node_, *listeners_, query_log_.get());
    services_.emplace(admin::Services{*node_, *listeners_, monitor_, [this] { stop(); }});

    zone_files_.emplace(*node_, options_.zone_files);
    const bool loaded = co_await zone_files_->load();
    // A faulty file must not take down a node that has anything else to serve.
    if (!loaded && node_->catalog().zones().empty() && node_->cluster().consensus().roster.others().empty()) {
      co_return dht::failure("there is nothing to serve, since no --zone file could be loaded");
    }
    co_return {};
  }

  dht::Task<dht::Result<std::unique_ptr<Node>>> open_node() {
    const dht::Environment environment = platform_.environment();
    dht::DiskContents contents = platform_.take_contents();
    const bool is_restart = !contents.values.empty();
    const auto lookup = environment.worker.run([seeds = options_.seeds] { return look_up_seeds(seeds); });
    std::optional<dht::Result<std::vector<dht::Address>>> seeds;
    if (is_restart) {
      seeds = co_await lookup.get_within(seed_lookup_patience);
    } else {
      seeds = co_await lookup.get();
    }
    NodeOptions options = options_.node;
    options.recursion.upstream = &upstream_;
    options.outside = &outside_;
    options.shelf = &shelf_;
    options.release = options_.version;
    if (seeds && *seeds) {
      options.cluster.enrolment.seeds = **seeds;
    } else if (is_restart) {
      dht::log::warning("no --join name could be looked up, so this node calls only the members that it remembers");
    } else {
      co_return tl::unexpected(seeds->error());
    }
    co_return co_await Node::open(environment, std::move(options), std::move(contents));
  }

  void reload() {
    if (query_log_) {
      query_log_->reopen();
    }
    is_reload_due_ = !zone_files_;
    if (is_reload_due_) {
      return;
    }
    zone_files_->request_reload();
    const dht::Result<> reloaded =
        listeners_->reload_certificate().and_then([this] { return http_.reload_certificate(); });
    certificate_problem_ = nullptr;
    if (!reloaded) {
      const std::string cause = fmt::format("the old certificate stays in use: {}", reloaded.error());
      dht::log::error("{}", cause);
      certificate_problem_ = node_->status().problems().raise(problem_kind::certificate_not_reloaded.about(
          to_string(node_->cluster().messenger().self().address), cause,
          "mend the files of --tls-cert and --tls-key, and send the node SIGHUP"));
    }
  }

  admin::Reply serve_admin(admin::Request& request) {
    const admin::DeclaredOperation* known = admin::find_operation(request.operation);
    if (!ready_.ready() && known != nullptr && known->declaration.while_starting != nullptr) {
      co_return known->declaration.while_starting();
    }
    const bool is_ready = co_await ready_.get();
    if (!is_ready) {
      co_return is_to_restart_ ? dht::failure("the node is starting again; try once more")
                               : dht::failure("the node has stopped before it was ready; its log says why");
    }
    const bool is_bulky = !request.attachments.empty();
    dht::Result<admin::Json> result = co_await admin::perform(*services_, request);
    if (is_bulky) {
      memory_has_changed_.notify();
    }
    co_return result;
  }

  dht::EventLoop& loop_;
  const ServeOptions& options_;
  Platform& platform_;
  dht::Future<dht::Result<>> outcome_;
  dht::Future<bool> ready_;
  dht::Signal memory_has_changed_;
  bool is_to_restart_ = false;
  bool is_reload_due_ = false;

  // Each of these may use those above it.
  SocketOutside from_any_address_{loop_, {}};
  PlainUpstream upstream_{loop_, from_any_address_};
  SocketOutside outside_{loop_, options_.listen.addresses};
  FolderShelf shelf_{loop_, platform_.environment().worker, options_.data_folder};
  std::unique_ptr<observe::QueryLog> query_log_;
  std::unique_ptr<Node> node_;
  std::unique_ptr<Listeners> listeners_;
  observe::Monitor monitor_{loop_, options_.version};
  std::optional<ZoneFiles> zone_files_;
  ProblemSource certificate_problem_;
  std::optional<admin::Services> services_;
  admin::Server admin_;
  http::Site site_{monitor_};
  http::Server http_{loop_, [this](http::Exchange& exchange) { return site_.handle(exchange); }};
  dht::SignalWatch on_terminate_;
  dht::SignalWatch on_interrupt_;
  dht::SignalWatch on_hang_up_;
  dht::Scope tasks_;
};

/// Catches the signals that come while there is no Daemon, which would otherwise end the process. SIGHUP needs nothing
/// then, since every file is about to be read.
class Vigil {
 public:
  bool was_told_to_stop() {
    const dht::Timer one_turn = loop_.after(dht::Duration::zero(), [this] { loop_.stop(); });
    loop_.run();
    return was_told_to_stop_;
  }

 private:
  dht::EventLoop loop_;
  bool was_told_to_stop_ = false;
  dht::SignalWatch on_terminate_{loop_, SIGTERM, [this] { was_told_to_stop_ = true; }};
  dht::SignalWatch on_interrupt_{loop_, SIGINT, [this] { was_told_to_stop_ = true; }};
  dht::SignalWatch on_hang_up_{loop_, SIGHUP, [] {}};
};

/// True if the node is to start again.
dht::Result<bool> live_once(dht::EventLoop& loop, const ServeOptions& options, Vigil& vigil) {
  const dht::Result<std::unique_ptr<Platform>> platform = Platform::open(loop, options);
  if (!platform) {
    return tl::unexpected(platform.error());
  }
  dht::Result<dht::Descriptor> admin_socket = admin::listen_in(options.data_folder);
  if (!admin_socket) {
    return tl::unexpected(admin_socket.error());
  }
  Daemon daemon(loop, options, **platform, std::move(*admin_socket));
  const dht::Result<> outcome = vigil.was_told_to_stop() ? dht::Result<>() : loop.run(daemon.run());
  ::unlink(admin::socket_path(options.data_folder).c_str());
  return outcome.map([&daemon] { return daemon.is_to_restart(); });
}

}  // namespace

dht::Result<> run_daemon(const ServeOptions& options) {
  prepare_process();
  Vigil vigil;
  while (true) {
    dht::EventLoop loop;
    const dht::Result<bool> is_to_restart = live_once(loop, options, vigil);
    if (!is_to_restart.value_or(false)) {
      return is_to_restart.map([](bool) {});
    }
  }
}

}  // namespace trihop::resolver
