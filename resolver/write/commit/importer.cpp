#include "resolver/write/commit/importer.h"

#include "resolver/write/commit/file_verdict.h"
#include "resolver/zone/build.h"
#include "wire/text/record_text.h"

namespace trihop::resolver {
namespace {

/// About 150 kB of catalog edits.
constexpr size_t zones_per_decision = 1000;

constexpr size_t max_parallel_plans = 32;

/// How often an import is rebuilt on the version of another write that got in first.
constexpr int max_import_attempts = 10;

/// Up to this many, checking every block costs less than finding out whether that is needed.
constexpr size_t few_blocks = 64;

ImportReport report_of_no_change(const wire::Name& apex, const KeptVersion& current) {
  return {apex,
          ImportReport::Outcome::unchanged,
          current.number,
          current.root.serial,
          current.root.serial,
          current.root.record_count,
          ChangeSummary()};
}

std::string refusal_to_discard(const wire::Name& apex, const std::optional<ChangeSummary>& undone) {
  constexpr std::string_view cure = "export the zone and edit that, or import with --discard-updates";
  if (!undone) {
    return fmt::format("{} has had dynamic updates, which this import may discard; {}", apex, cure);
  }
  const wire::RecordList& samples = undone->added > 0 ? undone->samples.added : undone->samples.removed;
  return fmt::format("importing {} would discard dynamic updates ({} added and {} deleted records, such as {}); {}",
                     apex, undone->added, undone->removed, wire::to_text(*samples.begin()), cure);
}

}  // namespace

/// One call of import().
class Importer::Run {
  using Step = tl::expected<void, Failure>;

 public:
  Run(Importer& importer, std::vector<Staged> zones, ImportOptions options)
      : importer_(importer), zones_(std::move(zones)), options_(std::move(options)) {
    for (const Staged& zone : zones_) {
      block_count_ += zone.built.blocks.size();
    }
  }

  dht::Task<ImportOutcome> run() {
    if (const Step planned = co_await plan_all(); !planned) {
      co_return tl::unexpected(planned.error());
    }
    const bool loads_files = options_.only_if_file_changed && !options_.dry_run;
    for (size_t i = 0; i < zones_.size() && loads_files; ++i) {
      if (plans_[i].report.file_verdict == FileVerdict::import) {
        co_await importer_.files_.erase_from_disk(zones_[i].apex);
      }
    }
    for (size_t first = 0; first < zones_.size() && !options_.dry_run; first += zones_per_decision) {
      Step committed = co_await commit(first, std::min(first + zones_per_decision, zones_.size()));
      if (!committed) {
        if (first != 0) {
          committed.error().message.insert(0, fmt::format("the first {} zones were imported; for the rest, ", first));
        }
        co_return tl::unexpected(committed.error());
      }
    }
    for (size_t i = 0; i < zones_.size() && loads_files; ++i) {
      importer_.remember_file(zones_[i], plans_[i].report.file_verdict);
    }
    for (Plan& plan : plans_) {
      result_.zones.push_back(std::move(plan.report));
    }
    co_return std::move(result_);
  }

 private:
  /// What is to be done to one zone, given the catalog at `base`.
  struct Plan {
    dht::Position base = 0;
    ImportReport report;
    std::vector<CatalogEdit> edits;
    std::vector<dht::Block> blocks;
    std::optional<Failure> refusal;
  };

  dht::Task<Step> plan_all() {
    const auto exists = [this](const Staged& zone) { return importer_.catalog_.find(zone.apex) != nullptr; };
    replaces_zones_ = std::any_of(zones_.begin(), zones_.end(), exists);
    if (replaces_zones_ && block_count_ > few_blocks && !options_.dry_run) {
      trusts_stored_ = co_await importer_.is_sound_();
    }
    plans_.resize(zones_.size());
    co_return co_await plan(0, zones_.size());
  }

  dht::Task<Step> plan(size_t first, size_t end) {
    dht::Scope planning(importer_.clock_);
    for (size_t i = first; i < end; ++i) {
      co_await planning.room(max_parallel_plans);
      planning.spawn_into(plans_[i], plan_zone(zones_[i]));
      if (i % zones_per_decision == 0) {
        co_await importer_.clock_.sleep(dht::Duration::zero());
      }
    }
    co_await planning.join();
    for (size_t i = first; i < end; ++i) {
      if (plans_[i].refusal && !options_.dry_run) {
        co_return tl::unexpected(*plans_[i].refusal);
      }
    }
    co_return {};
  }

  dht::Task<Plan> plan_zone(const Staged& zone) {
    const ZoneRoot& root = zone.built.root;
    const ZoneEntry* found = importer_.catalog_.find(zone.apex);
    const std::optional<ZoneEntry> old = found != nullptr ? std::optional(*found) : std::nullopt;
    Plan plan{importer_.ledger_.position(), {zone.apex, ImportReport::Outcome::created, 1, root.serial}};
    plan.report.record_count = root.record_count;
    plan.report.changes = ChangeSummary{.added = old ? 0 : root.record_count};
    if (options_.replacing && (!old || old->current().number != options_.replacing)) {
      plan.refusal = {Blame::cluster,
                      fmt::format("another write to {} got in first; nothing was changed, so try again", zone.apex)};
    }
    if (options_.only_if_file_changed) {
      if (std::optional<ImportReport> report = importer_.pass_over_file(zone)) {
        plan.report = std::move(*report);
        co_return plan;
      }
    }

    if (old) {
      const KeptVersion& current = old->current();
      plan.report.old_serial = current.root.serial;
      if (current.root == root) {
        plan.report = report_of_no_change(zone.apex, current);
      } else {
        plan.report.outcome = ImportReport::Outcome::changed;
        plan.report.version = current.number + 1;
      }
    }
    plan.blocks = zone.built.blocks;
    if (plan.report.outcome != ImportReport::Outcome::unchanged) {
      plan.edits.emplace_back(AddVersion{zone.apex, root, options_.cause, importer_.clock_.unix_seconds()});
    }
    if (options_.only_if_file_changed) {
      plan.edits.emplace_back(NoteWatchedFile{zone.apex, fingerprint_of(root)});
    }
    if (plan.report.outcome == ImportReport::Outcome::changed) {
      co_await compare_with_old(zone, *old, plan);
      if (old->access.is_secondary() && options_.cause != WriteCause::transfer) {
        plan.refusal = {Blame::call, refusal_as_secondary(zone.apex)};
      } else if (!old->access.is_secondary() && options_.cause == WriteCause::transfer) {
        plan.refusal = {Blame::call, fmt::format("{} is no longer a secondary zone", zone.apex)};
      }
    }
    co_return plan;
  }

  dht::Task<> compare_with_old(const Staged& zone, const ZoneEntry& old, Plan& plan) {
    dht::Clock& clock = importer_.clock_;
    const ZoneRoot& current = old.current().root;
    StagedReader reader(zone.built.blocks, importer_.reader_);
    if (zones_.size() == 1 && block_count_ > few_blocks) {
      progress(fmt::format("comparing {} with version {}", zone.apex, old.current().number));
    }
    wire::Result<ChangeSummary> changes =
        co_await summarise_changes(clock, reader, zone.apex, current, zone.built.root);
    plan.report.changes = changes ? std::optional(std::move(*changes)) : std::nullopt;

    if (old.before_updates) {
      wire::Result<ChangeSummary> undone =
          co_await summarise_undone(clock, reader, zone.apex, *old.before_updates, current, zone.built.root);
      if (undone && undone->added + undone->removed > 0) {
        plan.report.discarded_updates = std::move(*undone);
      }
      if ((!undone || plan.report.discarded_updates) && !options_.discard_updates) {
        plan.refusal = {Blame::conflict, refusal_to_discard(zone.apex, plan.report.discarded_updates)};
      }
    }
    if (trusts_stored_ && changes) {
      const wire::Result<std::set<dht::Digest>> stored =
          co_await digests_of(clock, importer_.reader_, zone.apex, current);
      std::erase_if(plan.blocks,
                    [&stored](const dht::Block& block) { return stored && stored->contains(block.ref.digest); });
    }
  }

  dht::Task<Step> commit(size_t first, size_t end) {
    for (int attempt = 1;; ++attempt) {
      const auto is_current = [this](const Plan& plan) {
        return importer_.catalog_.admits(plan.report.apex, plan.base);
      };
      if (std::all_of(&plans_[first], &plans_[first] + (end - first), is_current)) {
        Publication publication = publication_of(first, end, attempt > 1);
        const Published published = co_await importer_.publisher_.publish(std::move(publication));
        result_.blocks_sent += published.upload.blocks_sent;
        result_.bytes_sent += published.upload.bytes_sent;
        if (published.verdict.visible) {
          co_await published.verdict.visible->get();
          co_return {};
        }
        if (published.verdict.fate != dht::Verdict::Fate::withdrawn) {
          co_return blamed_on(Blame::cluster, published.verdict.reason);
        }
      }
      if (attempt == max_import_attempts) {
        co_return blamed_on(Blame::cluster,
                            "other writes to the same zone kept getting in first; nothing was changed, so try again");
      }
      if (const Step planned = co_await plan(first, end); !planned) {
        co_return planned;
      }
    }
  }

  /// The plans must all be current, so that the present position serves as their base.
  Publication publication_of(size_t first, size_t end, bool is_retry) {
    Publication publication{.base = importer_.ledger_.position(), .ask_first = replaces_zones_ || is_retry};
    for (size_t i = first; i < end; ++i) {
      const Plan& plan = plans_[i];
      publication.edits.insert(publication.edits.end(), plan.edits.begin(), plan.edits.end());
      publication.blocks.insert(publication.blocks.end(), plan.blocks.begin(), plan.blocks.end());
    }
    publication.on_progress = [this, end, total = publication.blocks.size(), done = size_t{0}](size_t blocks) mutable {
      done += blocks;
      progress(zones_.size() > zones_per_decision ? fmt::format("storing zone {} of {}", end, zones_.size())
                                                  : fmt::format("stored {} of {} blocks", done, total));
    };
    return publication;
  }

  void progress(std::string sentence) const {
    if (options_.on_progress) {
      options_.on_progress(std::move(sentence));
    }
  }

  Importer& importer_;
  std::vector<Staged> zones_;
  ImportOptions options_;
  size_t block_count_ = 0;
  bool replaces_zones_ = false;
  bool trusts_stored_ = false;
  std::vector<Plan> plans_;
  ImportResult result_;
};

Importer::Importer(dht::Clock& clock, dht::Worker& worker, dht::Ledger& ledger, dht::Proposer& proposer,
                   const Catalog& catalog, dht::BlockReader& reader, Publisher& publisher, FileMemory& files,
                   SoundnessTest is_sound)
    : clock_(clock),
      worker_(worker),
      ledger_(ledger),
      proposer_(proposer),
      catalog_(catalog),
      reader_(reader),
      publisher_(publisher),
      files_(files),
      is_sound_(std::move(is_sound)) {}

dht::Task<ImportOutcome> Importer::import(std::vector<ZoneImport> zones, ImportOptions options) {
  dht::Result<std::vector<Staged>> staged = co_await build(std::move(zones));
  if (!staged) {
    co_return blamed_on(Blame::call, staged.error());
  }
  if (options.only_if_file_changed && !options.dry_run) {
    // A restart with an unchanged --zone file must not wait for the keepers.
    ImportResult result;
    for (const Staged& zone : *staged) {
      if (std::optional<ImportReport> report = pass_over_file(zone)) {
        remember_file(zone, report->file_verdict);
        result.zones.push_back(std::move(*report));
      }
    }
    if (result.zones.size() == staged->size()) {
      co_return result;
    }
  }
  if (!options.dry_run) {
    if (const dht::Result<> refreshed = co_await proposer_.refresh(); !refreshed) {
      co_return blamed_on(Blame::cluster, refreshed.error());
    }
  }
  Run run(*this, std::move(*staged), std::move(options));
  co_return co_await run.run();
}

std::optional<ImportReport> Importer::pass_over_file(const Staged& zone) const {
  const ZoneEntry* entry = catalog_.find(zone.apex);
  const FileVerdict verdict = judge_file(zone.built.root, files_.recall(zone.apex), entry);
  if (verdict == FileVerdict::import) {
    return std::nullopt;
  }
  ImportReport report = entry != nullptr ? report_of_no_change(zone.apex, entry->current()) : ImportReport{zone.apex};
  report.file_verdict = verdict;
  return report;
}

void Importer::remember_file(const Staged& zone, FileVerdict verdict) {
  if (verdict != FileVerdict::zone_deleted) {
    files_.remember(zone.apex, fingerprint_of(zone.built.root), verdict == FileVerdict::held_back);
  }
}

dht::Task<dht::Result<std::vector<Importer::Staged>>> Importer::build(std::vector<ZoneImport> zones) {
  std::set<wire::Name> apexes;
  std::vector<uint64_t> seeds;
  for (const ZoneImport& zone : zones) {
    if (!apexes.insert(zone.apex).second) {
      co_return dht::failure("the zone {} is given twice", zone.apex);
    }
    seeds.push_back(publisher_.seed_for(zone.apex));
  }
  const auto building = worker_.run([zones = std::move(zones), seeds = std::move(seeds)]() mutable {
    dht::Result<std::vector<Staged>> staged;
    for (size_t i = 0; i < zones.size() && staged; ++i) {
      const ZoneImport zone = std::move(zones[i]);
      if (wire::Result<BuiltZone> built = build_zone(zone.apex, zone.records, seeds[i])) {
        staged->push_back({wire::lower_case(zone.apex), std::move(*built)});
      } else {
        staged = dht::failure("{}: {}", zone.apex, built.error());
      }
    }
    return staged;
  });
  co_return co_await building.take();
}

}  // namespace trihop::resolver
