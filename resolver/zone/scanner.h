#pragma once

#include "resolver/zone/diff.h"

namespace trihop::resolver {

/// Streams every record of one version, holding a few blocks at a time. The SOA record comes first and the rest of the
/// apex next. Other names follow in no useful order, each with all its records together.
class ZoneScanner {
 public:
  ZoneScanner(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, ZoneRoot root);

  /// Some more records; none at the end. Stop after a failure.
  dht::Task<wire::Result<wire::RecordList>> next();

 private:
  dht::Task<wire::Result<wire::RecordList>> read_apex();

  dht::Clock& clock_;
  dht::BlockReader& reader_;
  ZoneVersion zone_;
  ZoneDiff everything_;
  bool apex_done_ = false;
};

}  // namespace trihop::resolver
