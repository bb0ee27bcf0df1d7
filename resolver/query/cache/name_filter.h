#pragma once

#include <array>

#include "resolver/zone/format/bucket.h"

namespace trihop::resolver {

/// A Bloom filter over the names of one bucket, made when the bucket enters memory. It proves 19 of 20 absent names
/// absent with one read, so a flood of random names leaves the buckets themselves out of the processor's caches.
class NameFilter {
 public:
  /// Of a block that is no bucket, it proves nothing.
  explicit NameFilter(const uint8_t* block) {
    if (BlockHeader::load(block).place.kind != BlockKind::bucket) {
      words_.fill(UINT64_MAX);
      return;
    }
    for (const HashedEntry& entry : Bucket(block).entries()) {
      words_[word_of(entry.hash)] |= bits_of(entry.hash);
    }
  }

  bool lacks(uint64_t hash) const { return (words_[word_of(hash)] & bits_of(hash)) != bits_of(hash); }

  /// Where in the filter lacks() reads.
  static size_t offset_for(uint64_t hash) { return word_of(hash) * sizeof(uint64_t); }

 private:
  /// About seven bits for each name of a usual bucket.
  static constexpr size_t word_count = 32;

  // The names of a bucket share the high bits of their hashes, so these take the low ones.
  static size_t word_of(uint64_t hash) { return hash % word_count; }
  static uint64_t bits_of(uint64_t hash) {
    return uint64_t{1} << (hash >> 5 & 63) | uint64_t{1} << (hash >> 11 & 63) | uint64_t{1} << (hash >> 17 & 63);
  }

  std::array<uint64_t, word_count> words_{};
};

}  // namespace trihop::resolver
