#include "resolver/query/answer/addresses.h"

#include "resolver/query/answer/name_search.h"
#include "wire/rdata.h"

namespace trihop::resolver {
namespace {

/// Each host may cost a fetch. The root zone, with 13 servers, names about as many as anyone does.
constexpr size_t max_helpful_hosts = 16;

bool add_addresses_of(ZoneResponse& response, wire::NameView host, NameEntry entry) {
  for (const wire::RrType type : {wire::RrType::a, wire::RrType::aaaa}) {
    const auto rrset = entry.find(type);
    if (rrset && !response.add_if_room(wire::Section::additional, host, entry, *rrset)) {
      return false;
    }
  }
  return true;
}

/// Data below a cut is glue, which only name servers may use.
std::optional<NameEntry> find_host(ZoneReader& zone, wire::NameView host, wire::RrType named_by) {
  if (named_by == wire::RrType::ns) {
    return zone.find(zone.relative(host));
  }
  const NameMatch match = search_name(zone, host, wire::RrType::a);
  return match.kind == NameMatch::Kind::exact ? std::optional(match.entry) : std::nullopt;
}

}  // namespace

void add_required_glue(ZoneResponse& response, wire::NameView cut, StoredRrset servers) {
  for (const StoredRecord record : servers.records()) {
    const wire::NameView spelt = wire::NameView::trusted(record.rdata());
    if (!spelt.is_subdomain_of(cut)) {
      continue;
    }
    wire::NameBuffer buffer;
    const auto entry = find_host(response.zone, spelt.lower_case_into(buffer.data()), wire::RrType::ns);
    if (entry && !add_addresses_of(response, spelt, *entry)) {
      response.writer.header().tc = true;
      return;
    }
  }
}

void add_helpful_addresses(ZoneResponse& response, StoredRrset rrset, std::optional<wire::NameView> referred_cut) {
  const wire::RrType type = rrset.type();
  if (type != wire::RrType::ns && type != wire::RrType::mx && type != wire::RrType::srv) {
    return;
  }
  SeenEntries<max_helpful_hosts> added;
  size_t hosts = 0;
  for (const StoredRecord record : rrset.records()) {
    const wire::NameView spelt = *wire::rdata_target(type, record.rdata());
    if (!spelt.is_subdomain_of(response.zone.apex()) || (referred_cut && spelt.is_subdomain_of(*referred_cut))) {
      continue;
    }
    wire::NameBuffer buffer;
    const auto entry = find_host(response.zone, spelt.lower_case_into(buffer.data()), type);
    if ((entry && added.insert(*entry) && !add_addresses_of(response, spelt, *entry)) || ++hosts == max_helpful_hosts) {
      return;
    }
  }
}

}  // namespace trihop::resolver
