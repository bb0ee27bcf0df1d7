#pragma once

#include <optional>
#include <vector>

#include "resolver/zone/format/block_link.h"
#include "resolver/zone/name_codec.h"

namespace trihop::resolver {

/// How a zone hashes its names for NSEC3 (RFC 5155 5). The algorithm is SHA-1, the only one defined.
struct Nsec3Parameters {
  uint16_t iterations = 0;
  wire::Bytes salt;

  bool operator==(const Nsec3Parameters&) const = default;
  static auto fields(auto& self) { return std::tie(self.iterations, self.salt); }
};

/// All that the catalog keeps of one version of a zone: where its blocks start, and what lets a lookup skip work.
/// Two roots with one seed are equal exactly when their records are.
struct ZoneRoot {
  /// Of the name hash. Versions share blocks only if they share it.
  uint64_t seed = 0;
  uint32_t serial = 0;
  uint64_t record_count = 0;

  /// The zone's only bucket, or its top index.
  BlockLink names;
  /// The top of a signed zone's NSEC or NSEC3 order.
  std::optional<BlockLink> chain;

  /// How many names lie 0, 1, 2... labels below the apex, as far as the deepest. Empty non-terminals count.
  std::vector<uint32_t> names_by_depth;
  uint32_t cut_count = 0;
  uint32_t wildcard_count = 0;
  uint32_t dname_count = 0;

  /// Whether the SOA record has a signature.
  bool is_signed = false;
  std::optional<Nsec3Parameters> nsec3;

  bool operator==(const ZoneRoot&) const = default;
  static auto fields(auto& self) {
    return std::tie(self.seed, self.serial, self.record_count, self.names, self.chain, self.names_by_depth,
                    self.cut_count, self.wildcard_count, self.dname_count, self.is_signed, self.nsec3);
  }
};

/// One version of one zone.
struct ZoneVersion {
  wire::Name apex;
  ZoneRoot root;
};

/// A root, and those of its blocks that were made with it. Each block comes after the blocks that it links to.
struct BuiltZone {
  ZoneRoot root;
  std::vector<dht::Block> blocks;
};

}  // namespace trihop::resolver
