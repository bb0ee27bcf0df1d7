#include "resolver/daemon/preload.h"

#include "resolver/zone/links.h"

namespace trihop::resolver {
namespace {

/// Enough to keep the disk's thread busy, and few enough that a query's read does not wait long behind them.
constexpr size_t max_parallel_preloads = 16;

class Preload {
 public:
  explicit Preload(Node& node) : node_(node), cache_(node.serving().blocks) {}

  dht::Task<> run() {
    // Zones may come and go meanwhile, so only the last one's name is kept.
    const auto& zones = node_.catalog().zones();
    std::optional<wire::Name> last;
    dht::Scope reads(node_.environment().clock);
    while (has_room()) {
      co_await reads.room(max_parallel_preloads);
      if (!due_.empty()) {
        const dht::BlockRef ref = due_.back();
        due_.pop_back();
        reads.spawn(read(ref));
      } else if (const auto next = last ? zones.upper_bound(*last) : zones.begin(); next != zones.end()) {
        last = next->first;
        due_ = root_blocks(next->first, next->second.current().root);
      } else if (!reads.empty()) {
        co_await reads.task_ended().wait();
      } else {
        break;
      }
    }
    co_await reads.join();
  }

 private:
  bool has_room() const {
    return cache_.usage().bytes + max_parallel_preloads * 2 * max_bucket_fill <= cache_.usage().budget;
  }

  /// A block that cannot be read is repair's business.
  dht::Task<> read(dht::BlockRef ref) {
    dht::Storage& storage = node_.cluster().storage();
    dht::SharedBytes content = cache_.content_of(ref.digest);
    if (content || (!ref.has_links && storage.store.find(ref) == nullptr)) {
      // Lets other work in, where a long run of blocks needs no reading.
      co_await node_.environment().clock.sleep(dht::Duration::zero());
    } else {
      const dht::Result<dht::SharedBytes> fetched = co_await storage.fetcher.read_in_background(ref);
      if (fetched && cache_.insert({ref, *fetched})) {
        content = *fetched;
      }
    }
    if (content && ref.has_links) {
      const std::vector<dht::BlockRef> links = links_of_checked(ref, *content);
      due_.insert(due_.end(), links.begin(), links.end());
    }
  }

  Node& node_;
  BlockCache& cache_;
  std::vector<dht::BlockRef> due_;
};

}  // namespace

dht::Task<> preload_cache(Node& node) {
  Preload preload(node);
  co_await preload.run();
}

}  // namespace trihop::resolver
