#include "resolver/query/answer/denial.h"

#include "resolver/query/answer/name_search.h"
#include "resolver/query/answer/nsec3_hash.h"

namespace trihop::resolver {
namespace {

/// The name's ancestor that is one label longer than the encloser.
wire::NameView next_closer(wire::NameView name, wire::NameView encloser) {
  return name.suffix(encloser.label_count() + 1);
}

}  // namespace

void DenialProver::prove_no_data(wire::NameView name) {
  if (uses_nsec3()) {
    add_encloser_proof(name, name);
  } else if (const auto entry = zone_.find(zone_.relative(name)); entry && entry->find(wire::RrType::nsec)) {
    add_record_of(*entry);
  } else {
    add_match_or_cover(name);
  }
}

void DenialProver::prove_no_name(wire::NameView name, wire::NameView encloser) {
  if (uses_nsec3()) {
    encloser = add_encloser_proof(name, encloser);
  } else {
    add_match_or_cover(name);
  }
  wire::NameBuffer buffer;
  add_match_or_cover(wildcard_below(encloser, buffer));
}

void DenialProver::prove_expansion(wire::NameView name, wire::NameView encloser) {
  add_match_or_cover(uses_nsec3() ? next_closer(name, encloser) : name);
}

void DenialProver::prove_no_wildcard_data(wire::NameView name, wire::NameView encloser) {
  // The records are the same as for a missing name, but the last one matches the wildcard instead of covering it.
  prove_no_name(name, encloser);
}

void DenialProver::add_match_or_cover(wire::NameView name) {
  const auto owner = uses_nsec3() ? zone_.find_in_chain(nsec3_label(name, *zone_.root().nsec3))
                                  : zone_.find_in_chain(zone_.relative(name));
  if (const auto entry = owner ? zone_.find(*owner) : std::nullopt) {
    add_record_of(*entry);
  }
}

bool DenialProver::add_nsec3_match(wire::NameView name) {
  const size_t misses_before = zone_.misses();
  const auto entry = zone_.find(nsec3_label(name, *zone_.root().nsec3));
  if (entry && entry->find(wire::RrType::nsec3)) {
    add_record_of(*entry);
    return true;
  }
  // Most names have a match, so while its bucket is missing we ask for the blocks that would go with one.
  return zone_.misses() > misses_before;
}

wire::NameView DenialProver::add_encloser_proof(wire::NameView name, wire::NameView encloser) {
  while (!add_nsec3_match(encloser) && encloser.size() > zone_.apex().size()) {
    encloser = encloser.parent();
  }
  if (encloser.size() < name.size()) {
    add_match_or_cover(next_closer(name, encloser));
  }
  return encloser;
}

void DenialProver::add_record_of(NameEntry entry) {
  wire::NameBuffer buffer;
  const auto owner = to_absolute(entry.name(), zone_.apex(), buffer);
  const auto rrset = entry.find(uses_nsec3() ? wire::RrType::nsec3 : wire::RrType::nsec);
  if (owner && rrset && added_.insert(entry)) {
    response_.add(wire::Section::authority, *owner, entry, *rrset);
  }
}

}  // namespace trihop::resolver
