#include "resolver/node/problem_sources.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "resolver/node/problem_kinds.h"

namespace trihop::resolver {
namespace {

std::string as_short_line(std::string_view text) {
  std::string line;
  for (const char character : text) {
    const auto byte = static_cast<unsigned char>(character);
    if (byte < ' ' || byte == 0x7f) {
      line += fmt::format("\\x{:02x}", byte);
    } else {
      line += character;
    }
  }
  if (line.size() > max_problem_text_size) {
    constexpr std::string_view ellipsis = "...";
    const auto continues_a_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; };
    size_t kept = max_problem_text_size - ellipsis.size();
    while (kept > 0 && continues_a_character(line[kept])) {
      --kept;
    }
    line.resize(kept);
    line += ellipsis;
  }
  return line;
}

}  // namespace

ProblemSource ProblemSources::add(Finder finder) {
  std::erase_if(finders_, [](const std::weak_ptr<const Finder>& known) { return known.expired(); });
  auto kept = std::make_shared<const Finder>(std::move(finder));
  finders_.emplace_back(kept);
  return kept;
}

ProblemSource ProblemSources::raise(dht::Problem problem) {
  return add([problem = std::move(problem)] { return std::vector{problem}; });
}

std::vector<dht::Problem> ProblemSources::collect(const dht::Address& self) const {
  std::vector<dht::Problem> found;
  for (const std::weak_ptr<const Finder>& known : finders_) {
    if (const std::shared_ptr<const Finder> finder = known.lock()) {
      const std::vector<dht::Problem> more = (*finder)();
      found.insert(found.end(), more.begin(), more.end());
    }
  }
  tidy(found);

  std::vector<dht::Problem> listed;
  std::map<std::string, size_t> counts;
  for (dht::Problem& problem : found) {
    if (++counts[problem.kind] <= max_problems_of_a_kind && listed.size() < max_problems) {
      listed.push_back(std::move(problem));
    }
  }
  if (const size_t left_out = found.size() - listed.size(); left_out > 0) {
    listed.push_back(problem_kind::more_problems.about(to_string(self),
                                                       fmt::format("it knows of {} more than are listed", left_out),
                                                       "deal with those that are listed, and the rest will show"));
  }
  return listed;
}

void tidy(std::vector<dht::Problem>& problems) {
  for (dht::Problem& problem : problems) {
    for (std::string* text : {&problem.kind, &problem.subject, &problem.cause, &problem.cure}) {
      *text = as_short_line(*text);
    }
  }
  std::sort(problems.begin(), problems.end());
  const auto is_same = [](const dht::Problem& a, const dht::Problem& b) {
    return a.kind == b.kind && a.subject == b.subject;
  };
  problems.erase(std::unique(problems.begin(), problems.end(), is_same), problems.end());
}

}  // namespace trihop::resolver
