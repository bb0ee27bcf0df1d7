#include "resolver/zone/chain_tree.h"

#include "resolver/zone/format/chain_block.h"

namespace trihop::resolver {
namespace {

/// Between these bounds one name in 128 starts a block, which makes blocks of about 7 KiB with NSEC3.
constexpr size_t min_chain_items = 64;
constexpr size_t max_chain_items = 1024;
constexpr uint64_t chain_cut_odds = 128;

bool starts_chain_block(const ChainItem& item, uint64_t seed, uint8_t height) {
  return hash_name(without_root(item.name), seed + height) % chain_cut_odds == 0;
}

/// Returns the items of the level above.
std::vector<ChainItem> cut_chain_level(ZoneStamp stamp, uint8_t height, std::span<const ChainItem> items,
                                       std::vector<dht::Block>& made) {
  std::vector<ChainItem> above;
  while (!items.empty()) {
    size_t count = std::min(min_chain_items, items.size());
    while (count < std::min(max_chain_items, items.size()) && !starts_chain_block(items[count], stamp.seed, height)) {
      ++count;
    }
    above.push_back({items[0].name, seal_block(ChainBlock::encode(stamp, height, items.first(count)), 0, made)});
    items = items.subspan(count);
  }
  return above;
}

}  // namespace

BlockLink build_chain(ZoneStamp stamp, std::span<const RelativeName> owners, std::vector<dht::Block>& made) {
  wire::Bytes names;
  for (const RelativeName owner : owners) {
    wire::append(names, owner);
    names.push_back(0);
  }
  std::vector<ChainItem> items;
  items.reserve(owners.size());
  for (size_t offset = 0; offset < names.size(); offset += items.back().name.size()) {
    items.push_back({wire::NameView::trusted(&names[offset])});
  }
  std::sort(items.begin(), items.end(), [](const auto& left, const auto& right) { return left.name < right.name; });
  for (uint8_t height = 0; height == 0 || items.size() > 1; ++height) {
    items = cut_chain_level(stamp, height, items, made);
  }
  return items[0].link;
}

}  // namespace trihop::resolver
