#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "zonefile/zone.h"

namespace trihop::zonefile {

/// Writes a master file of any size in bounded memory: ASCII, a full record a line, with no directives, so that each
/// line stands alone. Reading it gives the same records, here and in BIND. Add the SOA first, as other readers expect.
class Writer {
 public:
  /// Takes the next piece of text, which ends with a line.
  using Sink = std::function<void(std::string_view)>;

  explicit Writer(Sink sink) : sink_(std::move(sink)) {}

  void add(const wire::RecordView& record);
  /// Passes on what is still buffered. Call it after the last record.
  void flush();

 private:
  Sink sink_;
  std::string buffer_;
};

/// The SOA, then the other records in their order.
void write_zone(const Zone& zone, Writer::Sink sink);

}  // namespace trihop::zonefile
