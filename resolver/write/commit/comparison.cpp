#include "resolver/write/commit/comparison.h"

#include "dht/runtime/scope.h"
#include "resolver/zone/links.h"
#include "wire/rdata.h"
#include "wire/soa.h"

namespace trihop::resolver {
namespace {

void count_record(const wire::RecordView& record, uint64_t& count, wire::RecordList& samples) {
  if (++count <= ChangeSummary::max_samples) {
    samples.append(record);
  }
}

/// The SOA record in the list with its serial blanked, or nothing.
std::optional<std::pair<uint32_t, wire::Bytes>> soa_but_for_serial(const wire::RecordList& records) {
  for (const wire::RecordView record : records) {
    if (auto soa = record.type == wire::RrType::soa ? wire::Soa::parse(record.rdata) : std::nullopt) {
      soa->serial = 0;
      return std::pair(record.ttl, soa->to_rdata());
    }
  }
  return std::nullopt;
}

/// A record as DNS compares it: without its TTL or its letter case.
dht::Digest identity_of(const wire::RecordView& record) {
  wire::Bytes bytes = wire::canonical_rdata(record.type, record.rdata);
  bytes.insert(bytes.end(), record.owner.wire().begin(), record.owner.wire().end());
  const auto type = static_cast<uint16_t>(record.type);
  bytes.insert(bytes.end(), {static_cast<uint8_t>(type >> 8), static_cast<uint8_t>(type)});
  return dht::Digest::of(bytes);
}

using ChangeVisitor = std::function<void(const RecordChanges&)>;

dht::Task<wire::Result<>> visit_changes(ZoneDiff& diff, ChangeVisitor visit) {
  while (true) {
    const wire::Result<RecordChanges> changes = co_await diff.next();
    if (!changes || changes->empty()) {
      co_return changes.map([](const RecordChanges&) {});
    }
    visit(*changes);
  }
}

/// Calls `visit` for each of the records, the SOA record aside, that is not among `others` too with another TTL.
void for_each_not_in(const wire::RecordList& records, const wire::RecordList& others,
                     const std::function<void(const wire::RecordView&, const dht::Digest&)>& visit) {
  std::set<dht::Digest> excluded;
  for (const wire::RecordView other : others) {
    excluded.insert(identity_of(other));
  }
  for (const wire::RecordView record : records) {
    if (const dht::Digest identity = identity_of(record);
        record.type != wire::RrType::soa && !excluded.contains(identity)) {
      visit(record, identity);
    }
  }
}

}  // namespace

StagedReader::StagedReader(const std::vector<dht::Block>& staged, dht::BlockReader& stored) : stored_(stored) {
  for (const dht::Block& block : staged) {
    staged_.emplace(block.ref.digest, block.content);
  }
}

dht::Task<wire::Result<dht::SharedBytes>> StagedReader::read(dht::BlockRef ref) {
  if (const auto found = staged_.find(ref.digest); found != staged_.end()) {
    co_return found->second;
  }
  co_return co_await stored_.read(ref);
}

dht::Task<wire::Result<ChangeSummary>> summarise_changes(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                         ZoneRoot from, ZoneRoot to) {
  ChangeSummary summary;
  ChangeVisitor count = [&summary](const RecordChanges& changes) {
    const bool soa_counts = soa_but_for_serial(changes.removed) != soa_but_for_serial(changes.added);
    for (const wire::RecordView record : changes.removed) {
      if (soa_counts || record.type != wire::RrType::soa) {
        count_record(record, summary.removed, summary.samples.removed);
      }
    }
    for (const wire::RecordView record : changes.added) {
      if (soa_counts || record.type != wire::RrType::soa) {
        count_record(record, summary.added, summary.samples.added);
      }
    }
  };
  ZoneDiff diff(clock, reader, apex, from, to);
  const wire::Result<> visited = co_await visit_changes(diff, std::move(count));
  co_return visited.map([&summary] { return std::move(summary); });
}

dht::Task<wire::Result<ChangeSummary>> summarise_undone(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                        ZoneRoot first, ZoneRoot second, ZoneRoot third) {
  std::set<dht::Digest> added;
  std::set<dht::Digest> removed;
  ChangeVisitor note = [&added, &removed](const RecordChanges& changes) {
    for_each_not_in(changes.added, changes.removed,
                    [&](const auto&, const dht::Digest& record) { added.insert(record); });
    for_each_not_in(changes.removed, changes.added,
                    [&](const auto&, const dht::Digest& record) { removed.insert(record); });
  };
  ZoneDiff done(clock, reader, apex, first, second);
  if (const wire::Result<> visited = co_await visit_changes(done, std::move(note)); !visited) {
    co_return tl::unexpected(visited.error());
  }

  ChangeSummary summary;
  ChangeVisitor count = [&](const RecordChanges& changes) {
    for_each_not_in(changes.removed, changes.added, [&](const wire::RecordView& record, const dht::Digest& identity) {
      if (added.contains(identity)) {
        count_record(record, summary.added, summary.samples.added);
      }
    });
    for_each_not_in(changes.added, changes.removed, [&](const wire::RecordView& record, const dht::Digest& identity) {
      if (removed.contains(identity)) {
        count_record(record, summary.removed, summary.samples.removed);
      }
    });
  };
  ZoneDiff next(clock, reader, apex, second, third);
  const wire::Result<> visited = co_await visit_changes(next, std::move(count));
  co_return visited.map([&summary] { return std::move(summary); });
}

dht::Task<wire::Result<std::set<dht::Digest>>> digests_of(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex,
                                                          ZoneRoot root) {
  std::set<dht::Digest> digests;
  for (std::vector<dht::BlockRef> level = root_blocks(apex, root); !level.empty();) {
    for (const dht::BlockRef& ref : level) {
      digests.insert(ref.digest);
    }
    std::erase_if(level, [](const dht::BlockRef& ref) { return !ref.has_links; });
    std::vector<wire::Result<dht::SharedBytes>> contents(level.size());
    dht::Scope reads(clock);
    for (size_t i = 0; i < level.size(); ++i) {
      co_await reads.room(BlockSet::max_parallel_reads);
      reads.spawn_into(contents[i], reader.read(level[i]));
    }
    co_await reads.join();

    std::vector<dht::BlockRef> below;
    for (size_t i = 0; i < level.size(); ++i) {
      const auto links =
          contents[i].and_then([&](const dht::SharedBytes& content) { return links_of(level[i], *content); });
      if (!links) {
        co_return tl::unexpected(links.error());
      }
      below.insert(below.end(), links->begin(), links->end());
    }
    level = std::move(below);
  }
  co_return digests;
}

}  // namespace trihop::resolver
