#include "tools/cli/syntax/suggestion.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace trihop::tools::cli {
namespace {

/// Two letters that have changed places are two edits.
constexpr std::size_t most_edits_in_a_slip = 2;

/// The Levenshtein distance.
std::size_t edits_between(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t column = 1; column < row.size(); ++column) {
      const std::size_t replaced = diagonal + (letter == to[column - 1] ? 0 : 1);
      diagonal = std::exchange(row[column], std::min({replaced, row[column] + 1, row[column - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string suggestion(std::string_view wrong, const std::vector<std::string>& known) {
  std::string best;
  std::size_t fewest = most_edits_in_a_slip + 1;
  for (const std::string& word : known) {
    const bool shares_a_stem = wrong.size() > 3 && (word.starts_with(wrong) || wrong.starts_with(word));
    const std::size_t edits = std::min(edits_between(wrong, word), shares_a_stem ? most_edits_in_a_slip : fewest);
    if (edits < fewest) {
      fewest = edits;
      best = word;
    }
  }
  return best.empty() ? "" : ". Did you mean '" + best + "'?";
}

}  // namespace trihop::tools::cli
