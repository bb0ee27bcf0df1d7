#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace trihop::resolver::admin {

/// Rows of text in aligned columns.
class Table {
 public:
  using Row = std::vector<std::string>;

  /// A heading that starts with '>' is of a column that is aligned right. Without headings there is no first line.
  explicit Table(Row headings = {});

  void add(Row row) { rows_.push_back(std::move(row)); }
  std::string to_text() const;

 private:
  std::vector<bool> aligned_right_;
  std::vector<Row> rows_;
};

/// "1 zone", "12,000 zones".
std::string count_of(std::uint64_t count, std::string_view noun);

/// "12,000".
std::string with_commas(std::uint64_t number);

/// "1.5 MiB".
std::string size_text(std::uint64_t bytes);

/// "2025-01-31 14:05:09 UTC".
std::string time_text(std::int64_t unix_seconds);

}  // namespace trihop::resolver::admin
