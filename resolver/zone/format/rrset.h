#pragma once

#include "resolver/zone/format/block_header.h"
#include "wire/record.h"

namespace trihop::resolver {

/// Items that lie one after another, each of which knows its stored_size().
template <typename Item>
class PackedRange {
 public:
  class Iterator {
   public:
    explicit Iterator(const uint8_t* at) : at_(at) {}
    Item operator*() const { return Item(at_); }
    void operator++() { at_ += Item(at_).stored_size(); }
    bool operator==(const Iterator&) const = default;

   private:
    const uint8_t* at_;
  };

  PackedRange(const uint8_t* begin, const uint8_t* end) : begin_(begin), end_(end) {}

  Iterator begin() const { return Iterator(begin_); }
  Iterator end() const { return Iterator(end_); }
  bool empty() const { return begin_ == end_; }
  Item front() const { return Item(begin_); }
  wire::ByteView bytes() const { return {begin_, end_}; }

 private:
  const uint8_t* begin_;
  const uint8_t* end_;
};

/// A record's TTL, data length and uncompressed data, just as a message has them.
class StoredRecord {
 public:
  static constexpr size_t header_size = 6;

  explicit StoredRecord(const uint8_t* at) : at_(at) {}

  uint32_t ttl() const { return wire::load_u32(at_); }
  wire::ByteView rdata() const { return {at_ + header_size, wire::load_u16(at_ + 4)}; }
  size_t stored_size() const { return header_size + rdata().size(); }

 private:
  const uint8_t* at_;
};

/// The records of one type at one name, or else the signatures over them. It is never empty.
class StoredRrset {
 public:
  static constexpr size_t header_size = 6;
  /// In the word that holds the size.
  static constexpr uint32_t signatures_flag = 1U << 31;

  explicit StoredRrset(const uint8_t* at) : at_(at) {}

  /// The records' type or, for signatures, the type that they cover.
  wire::RrType subject() const { return load_little<wire::RrType>(at_); }
  bool is_signatures() const { return (load_little<uint32_t>(at_ + 2) & signatures_flag) != 0; }
  wire::RrType type() const { return is_signatures() ? wire::RrType::rrsig : subject(); }

  PackedRange<StoredRecord> records() const { return {at_ + header_size, at_ + stored_size()}; }
  size_t stored_size() const { return load_little<uint32_t>(at_ + 2) & ~signatures_flag; }

 private:
  const uint8_t* at_;
};

/// The order of one name's records: by type, with signatures after what they cover, and then as in RFC 4034 6.3.
/// Records that DNS holds to be the same are ordered by TTL and spelling. Owners are ignored.
bool stored_before(const wire::RecordView& left, const wire::RecordView& right);

/// Appends one name's records as RRsets, after sorting them and dropping repeats.
wire::Result<> append_rrsets(wire::Bytes& out, std::vector<wire::RecordView>& records);

/// Whether append_rrsets could have written these bytes.
bool are_valid_rrsets(wire::ByteView bytes);

}  // namespace trihop::resolver
