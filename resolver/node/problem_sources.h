#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "dht/net/address.h"
#include "dht/net/problem.h"

namespace trihop::resolver {

/// Keeps a source of problems registered. Destroying or replacing it withdraws the source.
using ProblemSource = std::shared_ptr<const void>;

/// The parts of one node that know of trouble. What they say shows at every node.
class ProblemSources {
 public:
  /// Called on the control thread for each survey by any member, so it must be quick.
  using Finder = std::function<std::vector<dht::Problem>()>;

  /// These keep a node's part of a survey to one modest message, in which no kind crowds out the others.
  static constexpr size_t max_problems = 200;
  static constexpr size_t max_problems_of_a_kind = 50;

  [[nodiscard]] ProblemSource add(Finder finder);

  /// For trouble that an event reveals. It stands for as long as the result is kept.
  [[nodiscard]] ProblemSource raise(dht::Problem problem);

  /// In order, and within the limits. One more problem, about `self`, counts those that are left out.
  std::vector<dht::Problem> collect(const dht::Address& self) const;

 private:
  std::vector<std::weak_ptr<const Finder>> finders_;
};

/// Holds the longest name of a zone, with every byte escaped.
constexpr size_t max_problem_text_size = 1024;

/// Sorts the problems, and keeps one of each kind and subject, whatever order they came in. Each text is made one line
/// of bounded size, with control characters escaped, since it may quote a user's.
void tidy(std::vector<dht::Problem>& problems);

}  // namespace trihop::resolver
