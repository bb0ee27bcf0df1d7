#pragma once

#include <iterator>

#include "wire/record.h"

namespace trihop::wire {

/// Records of class IN, in the order they were added, packed into one buffer with nine bytes of overhead each.
/// Views and iterators last until the list next grows; offsets last until records are removed.
class RecordList {
 public:
  class Iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = RecordView;
    using reference = RecordView;
    using pointer = void;
    using difference_type = std::ptrdiff_t;

    Iterator() = default;
    Iterator(const uint8_t* buffer, size_t offset) : buffer_(buffer), offset_(offset) {}

    RecordView operator*() const { return unpack(buffer_ + offset_); }
    Iterator& operator++() {
      offset_ += packed_size(buffer_ + offset_);
      return *this;
    }
    Iterator operator++(int) {
      const Iterator before = *this;
      ++*this;
      return before;
    }
    bool operator==(const Iterator&) const = default;

    /// Names this record to at() and set_ttl().
    size_t offset() const { return offset_; }

   private:
    const uint8_t* buffer_ = nullptr;
    size_t offset_ = 0;
  };

  /// Takes over what bytes() gave, after checking every name and all record data in it.
  static Result<RecordList> from_bytes(Bytes bytes);
  ByteView bytes() const { return bytes_; }
  /// bytes() without a copy.
  Bytes into_bytes() &&;

  /// The record must not lie in this list, and its data must fit max_rdata_size. Its class is not kept.
  void append(const RecordView& record);
  void reserve_bytes(size_t size);

  size_t size() const { return count_; }
  bool empty() const { return count_ == 0; }
  Iterator begin() const { return {bytes_.data(), 0}; }
  Iterator end() const { return {bytes_.data(), bytes_.size()}; }

  RecordView at(size_t offset) const { return unpack(bytes_.data() + offset); }
  void set_ttl(size_t offset, uint32_t ttl) { store_u32(bytes_.data() + offset + ttl_at, ttl); }
  /// Removes the records at these offsets, which must ascend.
  void remove(std::span<const size_t> offsets);

 private:
  // A packed record: these fields in big-endian order, then the owner, then the data.
  static constexpr size_t owner_size_at = 0;
  static constexpr size_t rdata_size_at = 1;
  static constexpr size_t type_at = 3;
  static constexpr size_t ttl_at = 5;
  static constexpr size_t owner_at = 9;

  static size_t packed_size(const uint8_t* packed) {
    return owner_at + packed[owner_size_at] + load_u16(packed + rdata_size_at);
  }
  static RecordView unpack(const uint8_t* packed) {
    const ByteView owner(packed + owner_at, packed[owner_size_at]);
    return {NameView::trusted(owner), static_cast<RrType>(load_u16(packed + type_at)), RrClass::in,
            load_u32(packed + ttl_at), ByteView(owner.data() + owner.size(), load_u16(packed + rdata_size_at))};
  }

  Bytes bytes_;
  size_t count_ = 0;
};

}  // namespace trihop::wire
