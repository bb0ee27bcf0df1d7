#include "resolver/zone/root_facts.h"

#include "wire/soa.h"

namespace trihop::resolver {
namespace {

/// NSEC3 and NSEC3PARAM data start alike (RFC 5155 3.2, 4.2).
std::optional<Nsec3Parameters> read_nsec3_parameters(wire::ByteView rdata) {
  constexpr uint8_t sha1 = 1;
  if (rdata[0] != sha1) {
    return std::nullopt;
  }
  return Nsec3Parameters{wire::load_u16(&rdata[2]), wire::to_bytes(rdata.subspan(5, rdata[4]))};
}

std::optional<Nsec3Parameters> nsec3_parameters_of(NameEntry apex) {
  if (const auto rrset = apex.find(wire::RrType::nsec3param)) {
    for (const StoredRecord record : rrset->records()) {
      // One with flags set is to be ignored (RFC 5155 4.1.2).
      if (auto parameters = read_nsec3_parameters(record.rdata()); parameters && record.rdata()[1] == 0) {
        return parameters;
      }
    }
  }
  return std::nullopt;
}

}  // namespace

void count_entry(ZoneRoot& root, NameEntry entry, int change) {
  const RelativeName name = entry.name();
  const size_t depth = depth_of(name);
  std::vector<uint32_t>& by_depth = root.names_by_depth;
  by_depth.resize(std::max(by_depth.size(), depth + 1));
  by_depth[depth] += change;
  while (!by_depth.empty() && by_depth.back() == 0) {
    by_depth.pop_back();
  }
  root.wildcard_count += depth > 0 && name[0] == 1 && name[1] == '*' ? change : 0;
  for (const StoredRrset rrset : entry.rrsets()) {
    root.cut_count += depth > 0 && rrset.type() == wire::RrType::ns ? change : 0;
    root.dname_count += rrset.type() == wire::RrType::dname ? change : 0;
    for ([[maybe_unused]] const StoredRecord record : rrset.records()) {
      root.record_count += change;
    }
  }
}

wire::Result<> describe_apex(ZoneRoot& root, wire::NameView apex, NameEntry entry) {
  const auto soa = entry.find(wire::RrType::soa);
  if (!soa || soa->records().front().stored_size() != soa->records().bytes().size()) {
    return wire::failure("zone {} must have exactly one SOA record at its apex", apex);
  }
  root.serial = wire::Soa::parse(soa->records().front().rdata())->serial;
  root.is_signed = entry.find_signatures(wire::RrType::soa).has_value();
  root.nsec3 = root.is_signed ? nsec3_parameters_of(entry) : std::nullopt;
  if (root.nsec3 && root.nsec3->iterations > max_nsec3_iterations) {
    return wire::failure(
        "zone {} asks for {} NSEC3 iterations, and the limit is {}; sign it with 0, as RFC 9276 advises", apex,
        root.nsec3->iterations, max_nsec3_iterations);
  }
  return {};
}

bool is_in_chain(const ZoneRoot& root, NameEntry entry) {
  if (!root.nsec3) {
    return entry.find(wire::RrType::nsec).has_value();
  }
  if (const auto rrset = entry.find(wire::RrType::nsec3); rrset && depth_of(entry.name()) == 1) {
    for (const StoredRecord record : rrset->records()) {
      if (read_nsec3_parameters(record.rdata()) == root.nsec3) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace trihop::resolver
