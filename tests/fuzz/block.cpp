// Any bytes that pass for a block must be safe to read in place, and must give responses that parse.

#include <cstdlib>

#include "resolver/query/answer/answer.h"
#include "resolver/zone/format/chain_block.h"
#include "resolver/zone/links.h"
#include "wire/message.h"

namespace trihop::resolver {
namespace {

/// Offers one block wherever it fits, in a zone whose root rules nothing out.
class OneBlockZone final : public BlockSource, public NestedZones {
 public:
  explicit OneBlockZone(const uint8_t* block) : block_(block) {
    const BlockHeader header = BlockHeader::load(block);
    zone_.root = {.seed = header.stamp.seed,
                  .names = {header.place},
                  .names_by_depth = std::vector<uint32_t>(wire::max_label_count + 1, 1),
                  .cut_count = 1,
                  .wildcard_count = 1,
                  .dname_count = 1,
                  .is_signed = true};
  }

  void ask(RelativeName relative, wire::RrType type) {
    wire::NameBuffer buffer;
    const auto name = to_absolute(relative, zone_.apex, buffer);
    if (!name) {
      return;
    }
    wire::Message message = wire::Message::query(*name, type);
    message.edns = wire::Edns{.dnssec_ok = true};
    const wire::Bytes packet = message.to_wire();
    wire::Query query;
    wire::parse_query(packet, query);
    wire::Bytes response(wire::min_udp_size);
    ResponseWriter writer(response, query, *name);
    ZoneReader reader(zone_, *this);
    answer_from_zone(query, *name, reader, *this, writer);
    response.resize(writer.finish());
    if (!wire::Message::parse(response)) {
      std::abort();
    }
  }

 private:
  const uint8_t* find(const BlockLink& /*link*/) override { return block_; }
  bool has_deeper_zone(wire::NameView /*name*/, wire::NameView /*apex*/) const override { return false; }

  const uint8_t* block_;
  ZoneVersion zone_{wire::Name::from_text("example").value()};
};

void read_bucket(const uint8_t* block) {
  OneBlockZone zone(block);
  for (const HashedEntry& hashed : Bucket(block).entries()) {
    if (!Bucket(block).find(hashed.entry.name(), hashed.hash)) {
      std::abort();
    }
    wire::Bytes below = {1, 'x'};
    wire::append(below, hashed.entry.name());
    zone.ask(below, wire::RrType::a);
    for (const StoredRrset rrset : hashed.entry.rrsets()) {
      zone.ask(hashed.entry.name(), rrset.type());
    }
  }
}

void read_block(wire::ByteView content) {
  const BlockHeader header =
      content.size() >= BlockHeader::stored_size ? BlockHeader::load(content.data()) : BlockHeader();
  if (!links_of(BlockLink{header.place}.ref(header.stamp.group), content)) {
    return;
  }
  if (header.place.kind == BlockKind::bucket) {
    read_bucket(content.data());
  } else if (header.place.kind == BlockKind::index) {
    OneBlockZone(content.data()).ask({}, wire::RrType::soa);
  } else {
    ChainBlock(content.data()).item_for(wire::Name::from_text("m").value());
  }
}

}  // namespace
}  // namespace trihop::resolver

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  trihop::resolver::read_block({data, size});
  return 0;
}
