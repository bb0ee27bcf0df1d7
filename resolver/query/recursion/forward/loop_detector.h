#pragma once

#include <map>

#include "dht/runtime/random.h"
#include "dht/runtime/scope.h"
#include "resolver/query/recursion/forward/upstream.h"

namespace trihop::resolver {

/// Finds upstreams that forward back into this cluster, through however many other servers. A query that has looped
/// joins the very lookup that sent it, so it shows as an upstream that is slow. That upstream is then asked for a
/// made-up name with the cluster's mark in it, which only a node of the cluster answers.
class LoopDetector {
 public:
  /// How long a verdict stands, either way.
  static constexpr dht::Duration verdict_lifetime = std::chrono::seconds(60);

  /// `cluster_secret` is the same on every node. It is not revealed.
  LoopDetector(dht::Clock& clock, dht::Random& random, Upstream& upstream, dht::ByteView cluster_secret);

  /// Tests the server in the background, unless that was done lately.
  void suspect(const dht::Address& server, const wire::Name& suffix);

  bool loops(const dht::Address& server, const wire::Name& suffix) const;

  /// A server is there once for each suffix that it loops for.
  std::vector<dht::Address> looping_servers() const;

  /// The answer, if the name is that of one of this cluster's tests.
  std::optional<wire::Record> answer_to_test(wire::NameView name) const;

  uint64_t loops_found() const { return loops_found_; }

 private:
  struct Verdict {
    dht::Instant until;
    bool loops = false;
  };

  dht::Task<> test(dht::Address server, wire::Name suffix);

  dht::Clock& clock_;
  dht::Random& random_;
  Upstream& upstream_;
  std::string label_prefix_;
  wire::Bytes proof_;
  std::map<std::pair<dht::Address, wire::Name>, Verdict> verdicts_;
  uint64_t loops_found_ = 0;
  dht::Scope tests_;
};

}  // namespace trihop::resolver
