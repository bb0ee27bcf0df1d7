#pragma once

#include "resolver/zone/editor.h"

namespace trihop::resolver {

inline dht::Task<wire::Result<wire::Record>> read_soa(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                      ZoneRoot root) {
  ZoneVersion version{apex, std::move(root)};
  const wire::Result<std::vector<wire::Record>> records = co_await read_name(clock, reader, std::move(version), apex);
  if (!records) {
    co_return tl::unexpected(records.error());
  }
  co_return *std::ranges::find(*records, wire::RrType::soa, &wire::Record::type);
}

}  // namespace trihop::resolver
