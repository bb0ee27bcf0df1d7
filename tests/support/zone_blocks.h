#pragma once

#include <gtest/gtest.h>

#include <map>
#include <set>
#include <sstream>

#include "dht/runtime/clock.h"
#include "resolver/zone/build.h"
#include "wire/text/record_text.h"

namespace trihop::testing {

inline wire::Name name_of(std::string_view text) {
  return wire::Name::from_text(text).value();
}

/// A record a line, with none of the checks that a zone file gets.
inline wire::RecordList records_of(wire::NameView origin, const std::string& text) {
  wire::RecordList records;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines >> std::ws, line);) {
    const auto record = wire::parse_record(line, origin);
    if (record) {
      records.append(*record);
    } else {
      ADD_FAILURE() << line << ": " << record.error();
    }
  }
  return records;
}

inline const std::string soa_line = "@ SOA ns admin 1 7200 900 1209600 300\n";

/// A zone's text with hosts h0, h1 and so on, each with one address.
inline std::string hosts_text(size_t count) {
  std::string text = soa_line;
  for (size_t host = 0; host < count; ++host) {
    text += fmt::format("h{} A 10.0.{}.{}\n", host, host >> 8 & 255, host & 255);
  }
  return text;
}

/// Stands in for the cluster's store.
class MemoryBlocks final : public dht::BlockReader {
 public:
  explicit MemoryBlocks(dht::Clock& clock) : clock_(clock) {}

  resolver::ZoneRoot add(const resolver::BuiltZone& zone) {
    for (const dht::Block& block : zone.blocks) {
      blocks[block.ref] = block.content;
    }
    return zone.root;
  }

  resolver::ZoneRoot add(wire::NameView apex, const std::string& text, uint64_t seed = 1) {
    return add(resolver::build_zone(apex, records_of(apex, text), seed).value());
  }

  dht::Task<dht::Result<dht::SharedBytes>> read(dht::BlockRef ref) override {
    ++reads;
    most_at_once = std::max(most_at_once, ++at_once_);
    co_await clock_.sleep(delay);
    --at_once_;
    if (!blocks.contains(ref)) {
      co_return dht::failure("no copy can be reached");
    }
    co_return blocks[ref];
  }

  std::map<dht::BlockRef, dht::SharedBytes> blocks;
  dht::Duration delay = std::chrono::milliseconds(1);
  size_t reads = 0;
  size_t most_at_once = 0;

 private:
  dht::Clock& clock_;
  size_t at_once_ = 0;
};

}  // namespace trihop::testing
