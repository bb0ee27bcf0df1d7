#pragma once

#include <vector>

#include "resolver/query/pipeline/request.h"
#include "resolver/zone/name_codec.h"
#include "wire/record.h"

template <>
struct trihop::dht::Codec<trihop::wire::Record> {
  static auto fields(auto& record) {
    return std::tie(record.owner, record.type, record.rr_class, record.ttl, record.rdata);
  }
  static void put(Encoder& out, const wire::Record& record) {
    std::apply([&out](const auto&... field) { (out.put(field), ...); }, fields(record));
  }
  static void get(Decoder& in, wire::Record& record) {
    std::apply([&in](auto&... field) { (in.get(field), ...); }, fields(record));
  }
};

namespace trihop::resolver {

/// One atomic change to a zone, with its records as RFC 2136 2.4 and 2.5 give them.
struct Update {
  wire::Name apex;
  std::vector<wire::Record> prerequisites;
  std::vector<wire::Record> changes;

  /// The key whose grants it must keep to. Without one it is the operator's: it may change anything, and a change that
  /// the RFC has a server pass over in silence is refused with the reason.
  std::optional<wire::Name> key;

  /// If set, the update fails with NXRRSET unless it is the first change to this version of the zone. Such an
  /// update gains nothing from another node's batches, so it is never forwarded, and this is not among the fields.
  std::optional<uint64_t> expected_version;

  /// Of the message that brought it, by which a copy is known. Level 1 lacks it, so it is not among the fields.
  std::optional<Signature> signature;

  static auto fields(auto& self) { return std::tie(self.apex, self.prerequisites, self.changes, self.key); }
};

struct UpdateOutcome {
  wire::Rcode rcode = wire::Rcode::noerror;

  /// Unless NOERROR: why, for the user.
  std::string reason;

  /// With SERVFAIL: the update may take effect all the same. No other failure has changed anything.
  bool is_in_doubt = false;

  /// With NOERROR: how many records came and went, the raised SOA record aside, and the serial just after it. All are
  /// zero for a copy.
  uint32_t added = 0;
  uint32_t removed = 0;
  uint32_t serial = 0;

  bool succeeded() const { return rcode == wire::Rcode::noerror; }

  static auto fields(auto& self) {
    return std::tie(self.rcode, self.reason, self.is_in_doubt, self.added, self.removed, self.serial);
  }
};

template <typename... Args>
UpdateOutcome failed_update(wire::Rcode rcode, fmt::format_string<Args...> format, Args&&... args) {
  return {rcode, fmt::format(format, std::forward<Args>(args)...)};
}

}  // namespace trihop::resolver
