#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "wire/result.h"

/// The pieces of BIND's "$GENERATE START-STOP[/STEP] OWNER [TTL] [CLASS] TYPE DATA".
namespace trihop::zonefile {

struct GenerateRange {
  uint32_t start = 0;
  uint32_t stop = 0;
  uint32_t step = 1;

  static wire::Result<GenerateRange> parse(std::string_view text);
  size_t count() const { return (stop - start) / step + 1; }
};

/// Appends `pattern`, with `value` in place of each $ or ${OFFSET[,WIDTH[,BASE]]}. $$ and \$ stand for a dollar sign.
wire::Result<> expand_pattern(std::string& out, std::string_view pattern, uint32_t value);

}  // namespace trihop::zonefile
