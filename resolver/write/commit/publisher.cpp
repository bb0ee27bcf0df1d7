#include "resolver/write/commit/publisher.h"

namespace trihop::resolver {

Publisher::Publisher(dht::Clock& clock, dht::Ledger& ledger, dht::Proposer& proposer, dht::Uploader& uploader,
                     const Catalog& catalog, BlockCache& cache)
    : clock_(clock), ledger_(ledger), proposer_(proposer), uploader_(uploader), catalog_(catalog), cache_(cache) {}

dht::Task<Published> Publisher::publish(Publication publication) {
  std::vector<Publication> alone;
  alone.push_back(std::move(publication));
  std::vector<Published> published = co_await publish_together(std::move(alone));
  co_return std::move(published.front());
}

dht::Task<std::vector<Published>> Publisher::publish_together(std::vector<Publication> publications) {
  // A stamp above a write's base only keeps its blocks for longer.
  dht::Position stamp = 0;
  std::vector<dht::Block> blocks;
  for (Publication& publication : publications) {
    stamp = std::max(stamp, publication.base);
    blocks.insert(blocks.end(), publication.blocks.begin(), publication.blocks.end());
    publication.blocks = {};
  }
  const auto give_up = [this, &publications, stamp] {
    for (const Publication& publication : publications) {
      failed_writes_.give_up(publication.edits, stamp);
    }
  };
  dht::UploadOptions options{stamp, publications.front().ask_first, publications.front().on_progress, give_up};
  const dht::Result<dht::UploadSummary> upload = co_await uploader_.upload(blocks, std::move(options));
  Published common;
  if (!upload) {
    common.verdict.reason = upload.error();
    co_return std::vector(publications.size(), common);
  }
  common.upload = *upload;
  cache_.insert_built(blocks);
  if (std::ranges::all_of(publications, [](const Publication& publication) { return publication.edits.empty(); })) {
    common.verdict = {dht::Verdict::Fate::decided, "", dht::Future<dht::Done>(clock_)};
    common.verdict.visible->set({});
    co_return std::vector(publications.size(), common);
  }

  // As of the latest draft. An earlier one has lost its position to another decision.
  std::vector<dht::Result<>> admitted(publications.size());
  dht::Proposer::Draft draft = [this, &publications, &admitted, copies = upload->copies]() -> dht::Result<dht::Change> {
    if (copies < uploader_.copies_required()) {
      return dht::failure("the cluster has grown, and needs more copies of the write");
    }
    std::vector<CatalogEdit> edits;
    bool is_upkeep = true;
    for (size_t i = 0; i < publications.size(); ++i) {
      admitted[i] = check(publications[i]);
      if (admitted[i]) {
        edits.insert(edits.end(), publications[i].edits.begin(), publications[i].edits.end());
        is_upkeep &= publications[i].is_upkeep;
      }
    }
    if (edits.empty()) {
      return dht::failure("other writes got in first");
    }
    return is_upkeep ? dht::as_upkeep(to_change(edits)) : to_change(edits);
  };
  common.verdict = co_await proposer_.propose(std::move(draft));
  if (common.verdict.fate == dht::Verdict::Fate::refused) {
    give_up();
  }
  std::vector published(publications.size(), common);
  for (size_t i = 0; i < publications.size(); ++i) {
    if (!admitted[i]) {
      published[i].verdict = {dht::Verdict::Fate::withdrawn, admitted[i].error()};
    }
  }
  co_return published;
}

dht::Result<> Publisher::check(const Publication& publication) const {
  for (const CatalogEdit& edit : publication.edits) {
    if (const auto* add = std::get_if<AddVersion>(&edit);
        add != nullptr && !catalog_.admits(add->apex, publication.base)) {
      return dht::failure("another write to {} got in first", add->apex);
    }
  }
  return publication.condition ? publication.condition() : dht::Result<>();
}

uint64_t Publisher::seed_for(wire::NameView apex) const {
  const auto& secret = ledger_.charter().secret;
  const wire::Name lower = wire::lower_case(apex);
  // The secret's first half is the cookie key.
  dht::Bytes input(secret.begin() + secret.size() / 2, secret.end());
  input.insert(input.end(), lower.wire().begin(), lower.wire().end());
  return dht::Key::of(input).bits;
}

}  // namespace trihop::resolver
