// Every key that is read from any text is written as a file that reads the same.

#include "zonefile/key_file.h"

#include <cassert>

using namespace trihop;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto keys = zonefile::parse_key_file(wire::as_text({data, size}));
  for (const wire::TsigKey& key : keys.value_or(std::vector<wire::TsigKey>())) {
    assert(zonefile::parse_key_file(zonefile::to_key_file(key)) == std::vector{key});
  }
  return 0;
}
