#pragma once

#include "resolver/zone/diff.h"

namespace trihop::resolver {

/// What a primary sent. Both parts are empty if it has nothing newer.
struct Transferred {
  /// The whole zone, with its SOA record once.
  wire::RecordList records;

  /// Or else the steps from our version to the primary's, each with its two SOA records.
  std::vector<RecordChanges> steps;
};

/// Makes sense of the records of an AXFR or IXFR response (RFC 5936 2.2, RFC 1995 4), less those outside the zone.
class TransferParser {
 public:
  /// About twenty million records.
  static constexpr size_t max_zone_bytes = size_t{1} << 30;

  /// Steps are applied on the control thread. Past this many records, taking the whole zone is the better way.
  static constexpr size_t max_step_records = 20'000;

  /// `own_serial` is the one that an IXFR request gave.
  TransferParser(wire::Name apex, std::optional<uint32_t> own_serial, size_t byte_limit = max_zone_bytes);

  /// A failure reads on from the server's name. Stop after one.
  wire::Result<> add(const wire::RecordView& record);

  bool is_complete() const { return stage_ == Stage::complete; }
  size_t record_count() const { return record_count_; }
  Transferred take() { return std::move(transferred_); }

 private:
  enum class Stage : uint8_t { opening, undecided, whole, removing, adding, complete };

  wire::Result<> add_soa(const wire::RecordView& record, uint32_t serial);
  wire::Result<> add_other(const wire::RecordView& record);
  void begin_step(const wire::RecordView& soa);

  wire::Name apex_;
  size_t bytes_left_;
  size_t record_count_ = 0;
  Stage stage_ = Stage::opening;
  uint32_t final_serial_ = 0;

  /// Where the steps so far have led.
  std::optional<uint32_t> reached_serial_;
  Transferred transferred_;
};

}  // namespace trihop::resolver
