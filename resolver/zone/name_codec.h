#pragma once

#include "dht/net/codec.h"
#include "wire/name.h"

/// Lets a name be a field of a peer message or of stored state. Its wire form marks its own end.
template <>
struct trihop::dht::Codec<trihop::wire::Name> {
  static void put(Encoder& out, const wire::Name& name) { out.put_raw(name.data(), name.size()); }

  static void get(Decoder& in, wire::Name& name) {
    const auto found = wire::NameView::parse_prefix(in.rest());
    name = wire::Name(found.value_or(wire::NameView()));
    if (!found) {
      in.fail();
      return;
    }
    wire::NameBuffer skipped;
    in.get_raw(skipped.data(), found->size());
  }
};
