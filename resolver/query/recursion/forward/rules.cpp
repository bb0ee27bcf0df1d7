#include "resolver/query/recursion/forward/rules.h"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace trihop::resolver {
namespace {

using Servers = std::vector<dht::Address>;

wire::Result<Servers> read_name_servers(const std::string& path) {
  std::ifstream file(path);
  if (!file) {
    return wire::failure("{} cannot be read; give the upstream's address instead", path);
  }
  Servers servers;
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line.substr(0, line.find_first_of("#;")));
    std::string keyword;
    std::string address;
    words >> keyword >> address;
    // As the C library does, pass over a line that cannot be used.
    if (const auto server = dht::Address::parse(address, dns_port); keyword == "nameserver" && server) {
      servers.push_back(*server);
    }
  }
  if (servers.empty()) {
    return wire::failure("{} has no usable nameserver line; give the upstream's address instead", path);
  }
  return servers;
}

wire::Result<Servers> parse_servers(std::string_view text, const std::string& resolv_conf) {
  if (text == "system") {
    return read_name_servers(resolv_conf);
  }
  const dht::Result<dht::Address> server = dht::Address::parse(text, dns_port);
  if (!server || !*server || server->is_wildcard()) {
    return wire::failure(
        "'{}' is not an upstream; give an IP address, as in 192.0.2.53, [2001:db8::53]:5353 or "
        "corp.example=192.0.2.53, or the word system",
        text);
  }
  return Servers{*server};
}

}  // namespace

wire::Result<> ForwardRules::add(std::string_view text, const std::string& resolv_conf) {
  wire::Name suffix;
  if (const size_t equals = text.rfind('='); equals != std::string_view::npos) {
    const wire::Result<wire::Name> name = wire::Name::from_text(text.substr(0, equals));
    if (!name || name->is_wildcard()) {
      return wire::failure("'{}' is not a suffix: {}", text.substr(0, equals),
                           name ? "leave out the '*.', since a suffix covers all names below it" : name.error());
    }
    suffix = *name;
    text.remove_prefix(equals + 1);
  }
  return parse_servers(text, resolv_conf).map([this, &suffix](const Servers& servers) {
    for (const dht::Address& server : servers) {
      add(suffix, server);
    }
  });
}

void ForwardRules::add(const wire::Name& suffix, const dht::Address& server) {
  const auto rule = std::find_if(rules_.begin(), rules_.end(),
                                 [&suffix](const ForwardRule& other) { return other.suffix == suffix; });
  if (rule == rules_.end()) {
    rules_.push_back({suffix, {server}});
  } else if (std::find(rule->servers.begin(), rule->servers.end(), server) == rule->servers.end()) {
    rule->servers.push_back(server);
  }
}

const ForwardRule* ForwardRules::find(wire::NameView name, wire::RrType type) const {
  const ForwardRule* parents = type == wire::RrType::ds ? longest_match(name.parent()) : nullptr;
  return parents != nullptr ? parents : longest_match(name);
}

const ForwardRule* ForwardRules::longest_match(wire::NameView name) const {
  const ForwardRule* best = nullptr;
  for (const ForwardRule& rule : rules_) {
    if (name.is_subdomain_of(rule.suffix) && (best == nullptr || rule.suffix.size() > best->suffix.size())) {
      best = &rule;
    }
  }
  return best;
}

}  // namespace trihop::resolver
