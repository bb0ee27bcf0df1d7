#pragma once

#include <array>

#include "wire/message.h"

namespace trihop::wire {

/// Builds a message of bounded size record by record, as a zone transfer must. Sections are filled in order. Names are
/// compressed where RFC 3597 allows, and only against the same spelling, so letter case survives (RFC 5936 3.4).
class MessageWriter {
 public:
  /// A state to return to.
  struct Mark {
    size_t size = 0;
    std::array<uint16_t, 4> counts{};
  };

  /// Room for the OPT record is set aside at once. To sign the message, take the TSIG's size off `max_size`.
  explicit MessageWriter(const Header& header, size_t max_size = max_message_size, std::optional<Edns> edns = {});

  /// Each returns false, and changes nothing, if the addition does not fit.
  bool add(const Question& question);
  bool add(Section section, const RecordView& record);

  Header& header() { return header_; }
  size_t count(Section section) const { return counts_[static_cast<size_t>(section)]; }
  /// So far, without the OPT record.
  size_t size() const { return out_.size(); }

  Mark mark() const { return {out_.size(), counts_}; }
  void rewind(const Mark& mark);

  Bytes finish() &&;

 private:
  /// A label that was written in full. With the suffix that follows it, it is a name that others may point to.
  struct Suffix {
    uint16_t offset;
    /// Where the rest of the name is; 0 for the root.
    uint16_t parent_offset;
    uint16_t bucket;
    /// One more than the index of the bucket's previous suffix; 0 for none.
    uint16_t previous;
  };

  void write_name(NameView name);
  void write_rdata(const RecordView& record);
  uint16_t bucket_of(const uint8_t* label, uint16_t parent_offset) const;
  uint16_t find_suffix(const uint8_t* label, uint16_t parent_offset) const;
  bool keep_if_it_fits(Section section, const Mark& before);

  Header header_;
  std::optional<Edns> edns_;
  size_t room_;
  Bytes out_;
  std::array<uint16_t, 4> counts_{};
  std::vector<Suffix> suffixes_;
  std::array<uint16_t, 512> buckets_{};
};

}  // namespace trihop::wire
