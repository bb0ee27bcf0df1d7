#include <sched.h>

#include "dht/overlay/weight_limits.h"
#include "dht/runtime/log.h"
#include "resolver/daemon/daemon.h"
#include "tools/cli/commands.h"
#include "tools/cli/data_option.h"
#include "tools/cli/local/overlay_options.h"

namespace trihop::tools::cli {
namespace {

using resolver::dns_port;
using resolver::ServeOptions;

constexpr std::string_view default_listen_address = "127.0.0.1:5300";
constexpr std::uint16_t dns_over_tls_port = 853;
constexpr std::uint16_t usual_http_port = 8053;
constexpr std::uint16_t usual_https_port = 8443;

// These ranges catch slips, such as bytes given for megabytes.
constexpr double max_threads = 1024;
constexpr double max_cache_mb = 1 << 24;
constexpr double least_repair_after = 0.1;
constexpr double most_repair_after = 365 * 24 * 3600;

/// Those that this process may run on, which in a container may be fewer than the machine has.
std::size_t usable_cores() {
  cpu_set_t cores;
  return ::sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void declare_addresses(CommandLine& line, std::string name, std::vector<dht::Address>& addresses,
                       std::uint16_t default_port, std::string help) {
  const auto store = [&addresses, default_port](const std::string& text) {
    return dht::Address::parse(text, default_port).map([&](const dht::Address& address) {
      addresses.push_back(address);
    });
  };
  line.custom(std::move(name), "ADDR:PORT", std::move(help), store).repeatable = true;
}

/// [ORIGIN=]FILE. A path with an equals sign in it can be given from / or ./
dht::Result<> add_zone_file(const std::string& text, std::vector<resolver::ZoneFile>& files) {
  resolver::ZoneFile& file = files.emplace_back();
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || text.starts_with('/') || text.starts_with("./") || text.starts_with("../")) {
    return parse_value(text, file.path);
  }
  return parse_value(text.substr(0, equals), file.origin).and_then([&] {
    return parse_value(text.substr(equals + 1), file.path);
  });
}

/// The values that the user gives in other units, or that need a default only if none is given.
struct ServeFlags {
  std::size_t cache_mb = resolver::NodeOptions().cache_bytes >> 20;
  std::optional<double> weight;
  resolver::admin::ByteCount capacity;
  double repair_after = dht::to_seconds(dht::NodeSettings().repair_after);
  dht::log::Level log_level = dht::log::Level::info;
  dht::log::Format log_format = dht::log::Format::text;
};

void declare_node_options(CommandLine& line, ServeOptions& options, ServeFlags& flags) {
  using dht::log::Format;
  using dht::log::Level;
  declare_data_option(line, options.data_folder);
  declare_addresses(line, "--listen", options.listen.addresses, dns_port,
                    fmt::format("DNS over UDP and TCP; repeatable. Default: {}.", default_listen_address));
  line.custom("--zone", "[ORIGIN=]FILE", "Import this file at start and on SIGHUP, if it has changed; repeatable.",
              [&options](const std::string& text) { return add_zone_file(text, options.zone_files); })
      .repeatable = true;
  line.number("--threads", "N", options.listen.threads, 1, max_threads, "Query threads. Default: one per core.");
  line.number("--cache-mb", "N", flags.cache_mb, 0, max_cache_mb,
              fmt::format("Memory for cached blocks and answers; 0 keeps none. Default: {}.", flags.cache_mb));
  line.choice("--log-level", flags.log_level,
              {{"debug", Level::debug}, {"info", Level::info}, {"warning", Level::warning}, {"error", Level::error}},
              "The least that is logged, on standard error. Default: info.");
  line.choice("--log-format", flags.log_format, {{"text", Format::text}, {"json", Format::json}}, "Default: text.");
  line.option("--query-log", "FILE", options.query_log.path,
              "Append a line for each response; - for standard output. Opened again on SIGHUP.");
}

void declare_cluster_options(CommandLine& line, ServeOptions& options, ServeFlags& flags) {
  line.section("Cluster");
  line.option("--cluster", "ADDR:PORT", options.node.cluster.enrolment.address,
              "The address for peers. Needs --secret-file.");
  line.option("--cluster-listen", "ADDR:PORT", options.cluster_listen,
              "Where to listen for peers, behind NAT or in a container. Default: the --cluster address.");
  line.option("--secret-file", "FILE", options.secret_file, "The cluster's secret, from `trihop secret`.");
  const auto add_seed = [&options](const std::string& text) {
    return dht::HostAndPort::parse(text).map(
        [&options](const dht::HostAndPort& seed) { options.seeds.push_back(seed); });
  };
  line.custom("--join", "HOST:PORT", "Any member's --cluster address; repeatable. A restart needs none.", add_seed)
      .repeatable = true;
  line.number("--expect", "N", options.node.cluster.enrolment.expected, 1, dht::max_members,
              "With an empty folder and no cluster at --join, found one once N such nodes have met.");
  line.number("--weight", "W", flags.weight, dht::least_weight, dht::most_weight,
              "This node's share of the data, relative to the others. Default: 1.");
  line.option("--capacity", "SIZE", flags.capacity, "The most that this node stores, such as 20G. Default: no limit.");
  line.number(
      "--repair-after", "SECONDS", flags.repair_after, least_repair_after, most_repair_after,
      fmt::format("How long a node may be down before its copies are rebuilt. Default: {}.", flags.repair_after));
}

void declare_resolver_options(CommandLine& line, resolver::RecursionOptions& recursion) {
  line.section("Resolving other names");
  line.custom("--forward", "[SUFFIX=]ADDR[:PORT]",
              "An upstream for names that are not hosted; repeatable. `system` reads /etc/resolv.conf.",
              [&recursion](const std::string& text) { return recursion.rules.add(text); })
      .repeatable = true;
  const auto allow = [&recursion](const std::string& text) {
    return dht::Subnet::parse(text).map(
        [&recursion](const dht::Subnet& subnet) { recursion.clients.push_back(subnet); });
  };
  line.custom("--allow-recursion", "CIDR", "Who may use forwarding and its cache; repeatable. Default: loopback.",
              allow)
      .repeatable = true;
}

void declare_public_port_options(CommandLine& line, ServeOptions& options) {
  resolver::ListenOptions& listen = options.listen;
  line.section("A public port");
  declare_addresses(line, "--tls-listen", listen.tls_addresses, dns_over_tls_port, "DNS over TLS; repeatable.");
  line.option("--tls-cert", "FILE", listen.certificate_file, "Its certificate chain, in PEM. Read again on SIGHUP.");
  line.option("--tls-key", "FILE", listen.key_file, "Its private key, in PEM.");
  line.option("--rate-limit", "N", listen.rate_limit.responses_per_second,
              fmt::format("Like UDP responses a second to one network; 0 for no limit. Default: {}.",
                          listen.rate_limit.responses_per_second));
  line.option("--rate-slip", "N", listen.rate_limit.slip,
              fmt::format("Over the limit, send one in N truncated; 0 for none. Default: {}.", listen.rate_limit.slip));
  line.option("--nsid", "TEXT", options.nsid, "What this node calls itself to clients that ask (RFC 5001).");
}

void declare_http_options(CommandLine& line, resolver::http::HttpOptions& http) {
  line.section("The dashboard, API and metrics");
  declare_addresses(line, "--http", http.addresses, usual_http_port,
                    "Serve them over HTTP; repeatable. See `trihop token add`.");
  declare_addresses(line, "--https", http.tls_addresses, usual_https_port,
                    "Serve them over HTTPS, with --tls-cert and --tls-key; repeatable.");
}

dht::Result<> check_combination(const ServeOptions& options) {
  const bool in_cluster = static_cast<bool>(options.node.cluster.enrolment.address);
  if (in_cluster && options.secret_file.empty()) {
    return dht::failure("--cluster needs --secret-file. Make one with `trihop secret FILE`, and copy it to every node");
  }
  if (!in_cluster && (!options.seeds.empty() || options.cluster_listen)) {
    return dht::failure("{} needs --cluster, the address at which the others reach this node",
                        options.seeds.empty() ? "--cluster-listen" : "--join");
  }
  if (!in_cluster && options.node.cluster.enrolment.expected) {
    return dht::failure("--expect needs --cluster, the address at which the others reach this node");
  }
  const resolver::ListenOptions& listen = options.listen;
  const bool uses_https = !options.http.tls_addresses.empty();
  const bool uses_tls = uses_https || !listen.tls_addresses.empty();
  if (uses_tls == listen.certificate_file.empty() || uses_tls == listen.key_file.empty()) {
    return dht::failure("{}, --tls-cert and --tls-key go together", uses_https ? "--https" : "--tls-listen");
  }
  if (options.nsid.size() > resolver::max_nsid_size) {
    return dht::failure("--nsid may have at most {} bytes", resolver::max_nsid_size);
  }
  return {};
}

void apply_flags(const ServeFlags& flags, ServeOptions& options) {
  dht::ClusterOptions& cluster = options.node.cluster;
  options.node.cache_bytes = flags.cache_mb << 20;
  cluster.weight_is_stated = flags.weight.has_value();
  cluster.node.weight = flags.weight.value_or(cluster.node.weight);
  cluster.node.capacity = flags.capacity.bytes;
  cluster.node.repair_after = dht::from_seconds(flags.repair_after);
  if (options.listen.addresses.empty()) {
    options.listen.addresses.push_back(*dht::Address::parse(default_listen_address));
  }
  options.query_log.format = flags.log_format;
  dht::log::configure(flags.log_level, flags.log_format);
}

}  // namespace

Exit serve_command(CommandLine& line) {
  ServeOptions options;
  options.version = TRIHOP_VERSION;
  options.listen.threads = usable_cores();
  ServeFlags flags;
  line.explain("It runs in the foreground until SIGTERM or Ctrl-C.");
  line.example("--zone example.com.zone");
  line.example("--listen 192.0.2.2:53 --cluster 192.0.2.2:5400 --secret-file secret --join 192.0.2.1:5400");
  line.allow_config_file();
  declare_node_options(line, options, flags);
  declare_cluster_options(line, options, flags);
  declare_resolver_options(line, options.node.recursion);
  declare_public_port_options(line, options);
  declare_http_options(line, options.http);
  line.section("Set by the founding node, and adopted by those that join");
  OverlayOptions overlay(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (const dht::Result<> checked =
          overlay.settings().and_then([&](const auto&) { return check_combination(options); });
      !checked) {
    return line.wrong_call(checked.error());
  }
  options.node.cluster.enrolment.stated = overlay.stated();
  apply_flags(flags, options);
  const dht::Result<> served =
      refuse_root_in_service_folder(options.data_folder).and_then([&] { return resolver::run_daemon(options); });
  if (!served) {
    dht::log::error("{}", served.error());
  }
  return served ? 0 : Exit::failed;
}

}  // namespace trihop::tools::cli
