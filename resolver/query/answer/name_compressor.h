#pragma once

#include <array>

#include "wire/name.h"

namespace trihop::resolver {

/// Compresses the names of one response (RFC 1035 4.1.4) without allocating. Only equal spellings are shared, so a name
/// in record data keeps its capitals. It remembers a bounded number of suffixes, and later names go without.
class NameCompressor {
 public:
  /// Notes that the name stands, in full and in any letter case, at this offset of the message.
  void remember(wire::NameView name, size_t offset) { remember(name, name.size() - 1, offset); }

  /// Writes the name at `offset`, and returns where it ends; 0 if it does not fit.
  size_t write(wire::NameView name, std::span<uint8_t> message, size_t offset);

  /// Forgets what stands at or after the offset.
  void forget_from(size_t offset);

 private:
  struct Suffix {
    uint16_t message_offset;
    uint16_t spelling_offset;
    uint8_t size;
  };

  /// Only the first `literal_size` bytes stand there; a pointer or the root follows.
  void remember(wire::NameView name, size_t literal_size, size_t offset);
  const Suffix* find(wire::NameView name) const;

  std::array<Suffix, 64> suffixes_;
  size_t suffix_count_ = 0;
  std::array<uint8_t, 2048> spellings_;
  size_t spellings_size_ = 0;
};

}  // namespace trihop::resolver
