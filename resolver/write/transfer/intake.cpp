#include "resolver/write/transfer/intake.h"

#include "dht/runtime/log.h"
#include "resolver/write/transfer/soa_record.h"
#include "resolver/write/update/name_records.h"
#include "resolver/zone/links.h"
#include "resolver/zone/scanner.h"
#include "zonefile/checker.h"

namespace trihop::resolver {
namespace {

using RecordsByName = std::map<wire::Name, std::vector<wire::Record>, std::less<>>;

wire::Result<zonefile::Zone> hold_to_rules(const wire::Name& apex, wire::RecordList records) {
  zonefile::Report report = zonefile::check_records(apex, std::move(records), apex.to_text());
  if (!report.zone) {
    return wire::failure("the primary's {} is faulty: {}", apex, report.faults.kept().front().cause);
  }
  return std::move(*report.zone);
}

/// `own_serial` is one that the records must be newer than.
dht::Task<wire::Result<ImportResult>> install_whole(const TransferParts& parts, wire::Name apex,
                                                    wire::RecordList records, ImportOptions options,
                                                    std::optional<uint32_t> own_serial) {
  const auto checking = parts.environment.worker.run(
      [apex, records = std::move(records)]() mutable { return hold_to_rules(apex, std::move(records)); });
  wire::Result<zonefile::Zone> zone = co_await checking.take();
  if (!zone) {
    co_return tl::unexpected(zone.error());
  }
  if (own_serial && !wire::serial_is_newer(zone->soa().serial, *own_serial)) {
    co_return wire::failure("the primary sent serial {}, which is not newer than {}", zone->soa().serial, *own_serial);
  }
  std::vector<ZoneImport> zones;
  zones.push_back({apex, std::move(zone->records)});
  ImportOutcome outcome = co_await parts.importer.import(std::move(zones), std::move(options));
  co_return without_blame(std::move(outcome));
}

wire::Result<> apply_step(const RecordChanges& step, RecordsByName& names) {
  const auto erase = [&names](const wire::Record& record) {
    return std::erase_if(names.at(record.owner),
                         [&record](const wire::Record& own) { return is_same_record(own, record); });
  };
  for (const wire::RecordView record : step.removed) {
    if (erase(wire::to_record(record)) == 0) {
      return wire::failure("the primary removed a {} record of {} that is not there", record.type, record.owner);
    }
  }
  for (const wire::RecordView view : step.added) {
    wire::Record record = wire::to_record(view);
    erase(record);
    names.at(record.owner).push_back(std::move(record));
  }
  return {};
}

/// One attempt to move a secondary zone on from its present version.
class CatchUp {
 public:
  CatchUp(const TransferParts& parts, const wire::Name& apex)
      : parts_(parts), apex_(apex), own_(parts.editing.catalog.find(apex)->current()), edit_(parts.editing, apex) {}

  dht::Task<wire::Result<>> by_ixfr(Contact primary) {
    const wire::Result<wire::Record> soa = co_await read_soa(primary.clock, parts_.editing.cache, apex_, own_.root);
    if (!soa) {
      co_return tl::unexpected(soa.error());
    }
    wire::Result<Transferred> sent = co_await fetch_changes(primary, *soa);
    if (!sent) {
      co_return tl::unexpected(sent.error());
    }
    if (!sent->steps.empty()) {
      co_return co_await follow_steps(std::move(sent->steps));
    }
    if (sent->records.empty()) {
      co_return wire::failure("{} sent no changes", to_string(primary.server));
    }
    co_return co_await replace_with(std::move(sent->records));
  }

  dht::Task<wire::Result<>> by_axfr(Contact primary) {
    wire::Result<wire::RecordList> records = co_await fetch_zone(primary, apex_);
    if (!records) {
      co_return tl::unexpected(records.error());
    }
    co_return co_await replace_with(std::move(*records));
  }

 private:
  dht::Task<wire::Result<>> follow_steps(std::vector<RecordChanges> steps) {
    wire::Result<> done = co_await load_touched(steps);
    for (size_t i = 0; i < steps.size() && done; ++i) {
      done = apply_step(steps[i], touched_);
    }
    if (!done) {
      co_return done;
    }
    wire::RecordList records;
    bool is_signed = own_.root.is_signed;
    for (auto& [name, owned] : touched_) {
      for (const wire::Record& record : std::exchange(owned, {})) {
        records.append(record);
        is_signed |= record.type == wire::RrType::rrsig;
      }
    }
    if (is_signed) {
      co_return co_await rebuild_with(std::move(records));
    }
    co_return co_await edit_in(std::move(records));
  }

  dht::Task<wire::Result<>> load_touched(const std::vector<RecordChanges>& steps) {
    std::vector<wire::Name> names;
    for (const RecordChanges& step : steps) {
      for (const wire::RecordList* side : {&step.removed, &step.added}) {
        for (const wire::RecordView record : *side) {
          if (const auto [place, is_new] = touched_.try_emplace(wire::Name(record.owner)); is_new) {
            names.push_back(place->first);
          }
        }
      }
    }
    const wire::Result<> loaded = co_await edit_.editor().load(std::move(names));
    if (loaded) {
      for (auto& [name, records] : touched_) {
        records = edit_.editor().records(name);
      }
    }
    co_return loaded;
  }

  /// The apex is always touched, so the touched names can be checked as a small zone of their own.
  dht::Task<wire::Result<>> edit_in(wire::RecordList records) {
    const wire::Result<zonefile::Zone> checked = hold_to_rules(apex_, std::move(records));
    if (!checked) {
      co_return tl::unexpected(checked.error());
    }
    for (const wire::RecordView record : checked->records) {
      touched_.find(record.owner)->second.push_back(wire::to_record(record));
    }
    for (const auto& [name, owned] : touched_) {
      if (wire::Result<> replaced = edit_.editor().replace(name, owned); !replaced) {
        co_return replaced;
      }
    }
    const dht::Verdict verdict = co_await edit_.publish(WriteCause::transfer);
    if (!verdict.visible) {
      co_return tl::unexpected(verdict.reason);
    }
    co_await verdict.visible->get();
    co_return {};
  }

  /// A signed zone's chain cannot be edited. Its unchanged blocks are still shared with the old version.
  dht::Task<wire::Result<>> rebuild_with(wire::RecordList records) {
    dht::Storage& storage = parts_.cluster.storage();
    ZoneScanner scanner(parts_.environment.clock, storage.fetcher, apex_, own_.root);
    while (true) {
      const wire::Result<wire::RecordList> more = co_await scanner.next();
      if (!more) {
        co_return tl::unexpected(more.error());
      }
      if (more->empty()) {
        co_return co_await replace_with(std::move(records));
      }
      for (const wire::RecordView record : *more) {
        if (!touched_.contains(record.owner)) {
          records.append(record);
        }
      }
    }
  }

  dht::Task<wire::Result<>> replace_with(wire::RecordList records) {
    const ImportOptions options{.discard_updates = true, .replacing = own_.number, .cause = WriteCause::transfer};
    const wire::Result<ImportResult> imported =
        co_await install_whole(parts_, apex_, std::move(records), options, own_.root.serial);
    co_return imported.map([](const ImportResult&) {});
  }

  const TransferParts& parts_;
  wire::Name apex_;
  KeptVersion own_;
  ZoneEdit edit_;
  RecordsByName touched_;
};

}  // namespace

dht::Task<wire::Result<ImportResult>> take_whole_zone(const TransferParts& parts, Contact primary, wire::Name apex,
                                                      ImportOptions options) {
  wire::Result<wire::RecordList> records = co_await fetch_zone(primary, apex);
  if (!records) {
    co_return tl::unexpected(records.error());
  }
  co_return co_await install_whole(parts, apex, std::move(*records), std::move(options), std::nullopt);
}

dht::Task<wire::Result<>> take_changes(const TransferParts& parts, Contact primary, wire::Name apex,
                                       uint32_t primary_serial) {
  wire::Result<> taken;
  for (const wire::RrType way : {wire::RrType::ixfr, wire::RrType::axfr}) {
    // Nothing is fetched that could not be stored, or that another node has fetched already.
    if (const dht::Result<> refreshed = co_await parts.cluster.consensus().proposer.refresh(); !refreshed) {
      co_return refreshed;
    }
    const ZoneEntry* zone = parts.editing.catalog.find(apex);
    if (zone == nullptr || std::ranges::count(zone->access.primaries.addresses, primary.server) == 0) {
      co_return wire::failure("{} is no longer a primary of {}", to_string(primary.server), apex);
    }
    if (!wire::serial_is_newer(primary_serial, zone->current().root.serial)) {
      co_return {};
    }
    CatchUp attempt(parts, apex);
    dht::Task<wire::Result<>> taking = way == wire::RrType::ixfr ? attempt.by_ixfr(primary) : attempt.by_axfr(primary);
    taken = co_await taking;
    if (taken) {
      dht::log::info("took serial {} of {} from {} by {}", primary_serial, apex, to_string(primary.server), way);
      break;
    }
    dht::log::debug("{} of {} failed: {}", way, apex, taken.error());
  }
  co_return taken;
}

}  // namespace trihop::resolver
