#pragma once

#include <map>
#include <vector>

#include "resolver/zone/block_set.h"
#include "wire/record.h"

namespace trihop::resolver {

/// Reads and replaces the records of chosen names, touching only their blocks. The outcome is what build_zone would
/// make of the edited records. It knows nothing of DNS's rules for updates, and does not raise the serial.
class ZoneEditor {
 public:
  ZoneEditor(dht::Clock& clock, dht::BlockReader& reader, wire::Name apex, ZoneRoot root);

  /// Fetches the names' buckets side by side. It fails for a name outside the zone.
  dht::Task<wire::Result<>> load(std::vector<wire::Name> names);

  /// What a name that was loaded or replaced now has, ordered by type.
  std::vector<wire::Record> records(wire::NameView name);

  /// Gives the name these records and no others; their owners are ignored. With none, the name goes. It changes
  /// nothing if it fails: for a signed zone, a malformed record, too much data, or an apex without one SOA record.
  wire::Result<> replace(wire::NameView name, const std::vector<wire::Record>& records);

  /// The new root, and only the blocks that the old version lacks.
  dht::Task<wire::Result<BuiltZone>> finish();

 private:
  /// Meaningless if it leaves blocks_ lacking some.
  BuiltZone try_to_finish();

  ZoneVersion zone_;
  BlockSet blocks_;
  /// The entry that each replaced name is to have, by relative name.
  std::map<wire::Bytes, wire::Bytes> replaced_;
};

/// The records of one name, ordered by type; none if it does not exist.
dht::Task<wire::Result<std::vector<wire::Record>>> read_name(dht::Clock& clock, dht::BlockReader& reader,
                                                             ZoneVersion zone, wire::Name name);

}  // namespace trihop::resolver
