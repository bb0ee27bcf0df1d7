#include "resolver/write/commit/publisher.h"

namespace trihop::resolver {

Publisher::Publisher(dht::Clock& clock, dht::Ledger& ledger, dht::Proposer& proposer, dht::Uploader& uploader,
                     const Catalog& catalog, BlockCache& cache)
    : clock_(clock), ledger_(ledger), proposer_(proposer), uploader_(uploader), catalog_(catalog), cache_(cache) {}

dht::Task<Published> Publisher::publish(Publication publication) {
  Published published;
  const auto give_up = [this, &publication] { failed_writes_.give_up(publication.edits, publication.base); };
  dht::UploadOptions options{publication.base, publication.ask_first, publication.on_progress, give_up};
  const dht::Result<dht::UploadSummary> upload = co_await uploader_.upload(publication.blocks, std::move(options));
  if (!upload) {
    published.verdict.reason = upload.error();
    co_return published;
  }
  published.upload = *upload;
  cache_.insert_built(publication.blocks);
  if (publication.edits.empty()) {
    published.verdict = {dht::Verdict::Fate::decided, "", dht::Future<dht::Done>(clock_)};
    published.verdict.visible->set({});
    co_return published;
  }

  dht::Proposer::Draft draft = [this, &publication, copies = upload->copies]() -> dht::Result<dht::Change> {
    if (copies < uploader_.copies_required()) {
      return dht::failure("the cluster has grown, and needs more copies of the write");
    }
    for (const CatalogEdit& edit : publication.edits) {
      if (const auto* add = std::get_if<AddVersion>(&edit);
          add != nullptr && !catalog_.admits(add->apex, publication.base)) {
        return dht::failure("another write to {} got in first", add->apex);
      }
    }
    if (const dht::Result<> met = publication.condition ? publication.condition() : dht::Result<>(); !met) {
      return tl::unexpected(met.error());
    }
    return to_change(publication.edits);
  };
  published.verdict = co_await proposer_.propose(std::move(draft));
  if (published.verdict.fate == dht::Verdict::Fate::refused) {
    give_up();
  }
  co_return published;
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
